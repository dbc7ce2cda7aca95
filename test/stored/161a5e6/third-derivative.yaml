equation: u_t + 6 u u_x + u_xxx = 0
exact: 2*sech(x - 4t)^2
domain: [-12, 16]
time: { end: 1 }
tolerance: 1e-5
snapshots: 4
