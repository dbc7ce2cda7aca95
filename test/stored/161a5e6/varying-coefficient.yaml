equation: i u_t + (1 + cos(t)/2) (u_xx + 2|u|^2 u) = 0
exact: sech(x - 2t - sin(t))*exp(i*x)
domain: [-18, 24]
time: { end: 2 }
tolerance: 1e-5
snapshots: 4
