# A wave packet splits at a barrier, and both parts leave. The outflow on the right is the transmission.
tolerance: 1e-8
domain: [-60, 60]
parameters: { p: 2, height: 5 }
potential: if(abs(x) < 0.5, height, 0)
initial: (18*pi)^(-1/4)*exp(-(x + 20)^2/36 + i*p*x)
boundary: open
observables: { transmitted: (x > 0)*s } # what has passed the barrier, and not yet left
time: { end: 40 }
snapshots: 101
