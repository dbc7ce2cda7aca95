# The breathing bound state of two solitons, with mass and energy kept to round-off.
domain: [-30, 30]
nonlinearity: 2*s
exact: 4*exp(i*t)*(cosh(3x) + 3*exp(8i*t)*cosh(x))/(cosh(4x) + 4*cosh(2x) + 3*cos(8t))
cells: 96
degree: 8
mesh: { density: 0.05 + sech(x/2) }
time: { end: 10, conserve: [mass, energy] }
snapshots: 201
