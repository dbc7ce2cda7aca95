equation:
  u: i u_t + u_xx + n u = 0
  v: i v_t + v_xx + n v = 0
  n: n - n_xx/4 = |u|^2 + |v|^2
exact:
  u: 1.8*sech(x - 2t)^2*exp(i*(x + 3t))
  v: 2.4*sech(x - 2t)^2*exp(i*(x + 3t))
domain: [-10, 12]
time: { end: 1 }
tolerance: 1e-5
snapshots: 4
