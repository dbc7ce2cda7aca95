# Two vector solitons collide, and a sixth of the one that had no v is turned into it.
tolerance: 1e-8
domain: [-40, 40]
equation:
  u: i u_t + u_xx + 2 (|u|^2 + |v|^2) u = 0
  v: i v_t + v_xx + 2 (|u|^2 + |v|^2) v = 0
initial:
  u: sech(x + 12)*exp(i*x) + sech(x - 12)*exp(-i*x)/sqrt(2)
  v: sech(x - 12)*exp(-i*x)/sqrt(2)
observables: { turned: "(x > 0) |v|^2/2" }
time: { end: 12 }
snapshots: 101
