# A Rabi coupling gives two condensates one ground state, with one μ. A detuning is then switched on, and mass swings between them.
tolerance: 1e-7
domain: [-8, 8]
boundary: dirichlet
parameters: { g: 20, Omega: 1, delta: 0.5 }
equation:
  u: i u_t = -u_xx/2 + (x^2/2 + g (|u|^2 + |v|^2) + delta (t > 0)) u - Omega v
  v: i v_t = -v_xx/2 + (x^2/2 + g (|u|^2 + |v|^2) - delta (t > 0)) v - Omega u
initial: { stationary: { mass: 1 } }
observables: { imbalance: "|v|^2 - |u|^2" }
time: { end: 6 }
snapshots: 61
