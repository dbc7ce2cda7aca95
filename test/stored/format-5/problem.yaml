# A soliton that falls down a slope.
equation: i u_t + u_xx + 2|u|^2 u = x u/2
exact: sech(x + t^2/2) exp(i (t - x t/2 - t^3/12))
domain: [-30, 30]
boundary: dirichlet
tolerance: 1e-7
time: { end: 3 }
