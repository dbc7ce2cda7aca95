# Spin-orbit coupling gives the lowest band two minima. The ground state fills both, and their waves interfere in stripes.
tolerance: 1e-7
domain: [-7, 7]
boundary: dirichlet
parameters: { a: 2, Omega: 1.5, g: 20, g12: 2 }
equation:
  u: i u_t = -u_xx/2 + i a u_x + (x^2/2 + g |u|^2 + g12 |v|^2) u - Omega v
  v: i v_t = -v_xx/2 - i a v_x + (x^2/2 + g |v|^2 + g12 |u|^2) v - Omega u
initial: { stationary: { mass: 1 } }
time: { end: 1 }
snapshots: 11
