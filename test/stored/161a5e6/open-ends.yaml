exact: exp(-(x - 4t)^2/(2 + 4i*t) + 2i*x - 4i*t)/sqrt(1 + 2i*t)
domain: [-7, 7]
boundary: open
time: { end: 3 }
tolerance: 1e-5
snapshots: 4
