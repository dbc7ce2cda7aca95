tolerance: 1e-4
domain: [-pi/sin(phi), pi/sin(phi)]
parameters: { phi: pi/4, b: sin(2*phi) }
nonlinearity: 2*s
exact: >-
  exp(2i*t)*(cos(2*phi)*cosh(2*b*t) - i*b*sinh(2*b*t) - cos(phi)*cos(2*x*sin(phi)))
  /(cosh(2*b*t) - cos(phi)*cos(2*x*sin(phi)))
time: { start: -2.5, end: 2.5 }
snapshots: 4
