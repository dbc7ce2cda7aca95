# A second-order soliton of 0.1 ps breaks up in a metre of lossy fibre, in ps, km and W.
tolerance: 1e-7
variables: { x: T, t: z }
domain: [-4, 4]
parameters: { beta2: -20, beta3: 0.3, gamma: 1.3, alpha: 46, omega0: 1215, T0: 0.1, P0: 4*abs(beta2)/(gamma*T0^2) }
equation:
  A: A_z + (alpha/2) A + i (beta2/2) A_TT - (beta3/6) A_TTT = i gamma (|A|^2 A + (i/omega0) dT(|A|^2 A))
initial: sqrt(P0)*sech(T/T0)
time: { end: 0.001 }
snapshots: 101
