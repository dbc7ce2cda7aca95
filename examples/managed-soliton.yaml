# A pulse breathes through five periods of a dispersion map, and comes back to its shape.
tolerance: 1e-7
domain: [-30, 30]
equation: i u_t + if(mod(t + 1/4, 1) < 1/2, 2.1, -1.9) u_xx + |u|^2 u = 0
initial: 0.7*exp(-x^2/2)
time: { end: 5 }
snapshots: 101
