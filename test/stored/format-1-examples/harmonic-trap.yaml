# A displaced Gaussian swings in a harmonic trap for one period.
domain: [-12, 12]
parameters: { a: 2 }
potential: x^2
exact: exp(-(x - a*cos(2t))^2/2 + i*(a^2*sin(4t)/4 - a*x*sin(2t) - t))
cells: 48
degree: 7
time: { end: pi }
snapshots: 101
