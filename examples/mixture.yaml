# Two condensates that repel each other more than themselves. Their ground state breaks the trap's symmetry, and stays still.
tolerance: 1e-8
domain: [-10, 10]
parameters: { g11: 100, g22: 97, g12: 150 }
equation:
  u: i u_t = -u_xx/2 + (x^2/2 + g11 |u|^2 + g12 |v|^2) u
  v: i v_t = -v_xx/2 + (x^2/2 + g12 |u|^2 + g22 |v|^2) v
initial:
  u: { stationary: { mass: 1 } }
  v: { stationary: { mass: 1 } }
observables: { left: x |u|^2, right: x |v|^2 }
time: { end: 1 }
snapshots: 21
