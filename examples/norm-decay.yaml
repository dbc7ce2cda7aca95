# A complex flux slowly damps a linear wave (from the paper).
domain: [0, 2pi]
exact: exp(i*(x - t))
cells: 40
degree: 2
flux: { alpha1: 0.25, beta1: 1 - i, beta2: 1 + i }
projection: l2
time: { end: 100, step: 1e-4 }
snapshots: 101
