# A grey notch moves through a repulsive background, between two walls.
domain: [-20, 20]
parameters: { phi: pi/6 }
nonlinearity: -2*s
exact: (cos(phi)*tanh(cos(phi)*(x - 2*t*sin(phi))) + i*sin(phi))*exp(-2i*t)
boundary: neumann
cells: 64
degree: 7
time: { end: 5 }
snapshots: 101
