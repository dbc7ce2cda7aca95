tolerance: 1e-6
domain: [-20, 20]
nonlinearity: 2*s
exact: sech(x - 2t)*exp(i*x)
observables: { centre: x*s/2 }
time: { end: 0.25 }
