domain: [0, 2pi]
nonlinearity: s + s^2
exact: exp(i*(x + t))
cells: 8
degree: 4
time: { end: 0.5, tolerance: 1e-6, conserve: [mass, energy] }
