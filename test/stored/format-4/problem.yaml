tolerance: 1e-6
domain: [-10, 10]
parameters: { w: 1 }
dispersion: 0.5
potential: w*x^2/2
initial: exp(-x^2/2)
time: { end: 0.5 + pi/4 }
