# A dark soliton is imprinted on a condensate's ground state. It swings at 1/√2 of the trap's frequency, to about 1%.
tolerance: 1e-5
domain: [-14, 14]
parameters: { g: 400, start: 2 }
equation: i u_t = -u_xx/2 + (x^2/2 + g |u|^2) u
initial:
  stationary: { mass: 1 }
  # The soliton's width is 1/√(μ − V), and Thomas and Fermi's μ is (3g/(4√2))^(2/3).
  times: tanh(sqrt((3g/(4 sqrt(2)))^(2/3) - start^2/2) (x - start))
time: { end: 9 }
snapshots: 181
