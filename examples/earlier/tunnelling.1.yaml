# A wave packet splits at a barrier, and absorbing layers take up both parts.
domain: [-60, 60]
parameters: { p: 2, height: 5 }
potential: if(abs(x) < 0.5, height, 0) - 0.02i*max(0, abs(x) - 40)^2
initial: (18*pi)^(-1/4)*exp(-(x + 20)^2/36 + i*p*x)
boundary: dirichlet
cells: 120
degree: 7
mesh: { breaks: [-40, -0.5, 0.5, 40] }
time: { end: 20, step: 0.01, method: ark548 }
snapshots: 101
