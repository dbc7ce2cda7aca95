# A plane wave with a cubic-quintic nonlinearity, the accuracy test (from the paper).
domain: [0, 2pi]
nonlinearity: s + s^2
exact: exp(i*(x + t))
cells: 40
degree: 3
flux: central
time: { end: 1, step: 1e-4 }
snapshots: 11
