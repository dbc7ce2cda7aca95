equation: i u_t + u_xx + 2|u|^2 u = x u
exact: sech(x + t^2)*exp(i*(t - x*t - t^3/3))
domain: [-24, 18]
boundary: dirichlet
time: { end: 2 }
tolerance: 1e-5
snapshots: 4
