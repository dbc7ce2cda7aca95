# The Gaussian solitary wave of the logarithmic equation.
domain: [-12, 12]
parameters: { v: 1 }
nonlinearity: log(s)
exact: exp(-(x - v*t)^2/2)*exp(i*(v*x/2 - (1 + v^2/4)*t))
cells: 48
degree: 7
time: { end: 2, step: 2e-3, method: ark436 }
snapshots: 51
