# An Akhmediev breather grows out of a plane wave and returns to it.
domain: [-pi/sin(phi), pi/sin(phi)]
parameters: { phi: pi/4, b: sin(2*phi) }
nonlinearity: 2*s
exact: >-
  exp(2i*t)*(cos(2*phi)*cosh(2*b*t) - i*b*sinh(2*b*t) - cos(phi)*cos(2*x*sin(phi)))
  /(cosh(2*b*t) - cos(phi)*cos(2*x*sin(phi)))
cells: 48
degree: 8
time: { start: -2, end: 2 }
snapshots: 101
