equation:
  u: i u_t + (1 + cos(t)/2) u_xx + i u_xxx/4 + n u = 0
  n: n - n_xx = |u|^2
exact:
  u: exp(i*(x + t/4 - sin(t)/2))
domain: [0, 2pi]
cells: 6
degree: 6
time: { end: 1, step: 0.02, method: radau, stages: 3 }
snapshots: 4
