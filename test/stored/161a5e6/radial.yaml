radial: 2
equation: i u_t + laplacian(u) = x^2 u
exact: exp(-x^2*(2*cos(2t) + i*sin(2t))/(2*cos(2t) + 4i*sin(2t)))/(cos(2t) + 2i*sin(2t))
domain: [0, 10]
time: { end: 1 }
tolerance: 1e-5
snapshots: 4
