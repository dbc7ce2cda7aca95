# Silica's delayed response shifts a soliton of 50 fs to the red, and so slows it. T is in units of its width.
tolerance: 1e-7
variables: { x: T, t: z }
domain: [-30, 50]
boundary: periodic # the faint radiation wraps round, as in a Fourier code
parameters: { fR: 0.18, tau1: 12.2/50, tau2: 32/50 }
equation:
  u: i u_z + u_TT/2 + ((1 - fR) |u|^2 + fR R) u = 0
  R: R_TT + (2/tau2) R_T + (1/tau1^2 + 1/tau2^2) (R - |u|^2) = 0
initial: sech(T)
observables: { shift: "-im(conj(u) u_T)/2" }
time: { end: 20 }
snapshots: 101
