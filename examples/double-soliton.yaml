# Two solitons collide and pass through each other (from the paper).
domain: [-25, 25]
nonlinearity: 2*s
initial: sech(x + 10)*exp(2i*(x + 10)) + sech(x - 10)*exp(-2i*(x - 10))
cells: 250
degree: 2
flux: central
projection: l2
time: { end: 5, step: 1e-4 }
snapshots: 201
