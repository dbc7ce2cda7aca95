equation: i u_t + u_xx + 2|u|^2 u = 0
parameters: { v: 1 }
initial: sech(x)*exp(i*v*x/2)
observables: { centre: x*s/2 }
domain: [-20, 20]
time: { end: 0.5 }
tolerance: 1e-5
