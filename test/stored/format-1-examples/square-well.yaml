# The ground state of a square well, with cell edges on the jumps of the potential.
domain: [-16, 16]
parameters: { kappa: tan(1) }
potential: if(abs(x) < 1, -(1 + kappa^2), 0)
exact: exp(i*kappa^2*t)*if(abs(x) < 1, cos(x), cos(1)*exp(-kappa*(abs(x) - 1)))
cells: 32
degree: 8
mesh: { breaks: [-1, 1] }
time: { end: 1, step: 0.02, method: ark548 }
snapshots: 11
