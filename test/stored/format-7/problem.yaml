# The checkpoint was taken at t = 6, when the soliton had crossed the seam on a mesh that travels.
equation: u_t + 6 u u_x + u_xxx = 0
exact: 2 sech(mod(x - 4t + 20, 40) - 20)^2
domain: [-20, 20]
boundary: periodic
tolerance: 1e-4
time: { end: 8 }
