tolerance: 1e-6
domain: [-4, 4]
initial: max(0, 1 - abs(x))
mesh: { maxCells: 24 }
time: { end: 0.1 }
