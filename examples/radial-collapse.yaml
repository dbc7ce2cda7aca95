# A Gaussian beam of 4.3 times the critical power focuses until its peak has grown a thousandfold.
tolerance: 1e-6
radial: 2
variables: { x: r }
domain: [0, 12]
equation: i u_t + laplacian(u) + |u|^2 u = 0
initial: 4*exp(-r^2/2)
time: { end: 0.147757 }
snapshots: 101
