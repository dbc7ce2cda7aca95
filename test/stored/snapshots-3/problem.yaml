# The wave e^{ix} passes from u to v, and n is the density of u.
tolerance: 1e-6
domain: [0, 2pi]
equation:
  u: i u_t + u_xx + v = 0
  v: i v_t + v_xx + u = 0
  n: n = |u|^2
exact: { u: cos(t)*exp(i*(x - t)), v: i*sin(t)*exp(i*(x - t)), n: cos(t)^2 }
time: { end: 0.5 }
snapshots: 3
