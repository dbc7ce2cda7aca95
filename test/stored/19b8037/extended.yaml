precision: extended
domain: [0, 2pi]
nonlinearity: s + s^2
exact: exp(i*(x + t))
cells: 24
degree: 12
time: { end: 0.1 }
