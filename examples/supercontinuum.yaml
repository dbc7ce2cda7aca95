# A pulse of 50 fs and 10 kW in the first centimetre of photonic crystal fibre, in ps, m and W: the test of
# Dudley, Genty and Coen, Rev. Mod. Phys. 78 (2006).
tolerance: 1e-4
variables: { x: T, t: z }
domain: [-1.5, 1.5]
boundary: periodic
parameters:
  beta2: -11.830e-3
  beta3: 8.1038e-5
  beta4: -9.5205e-8
  beta5: 2.0737e-10
  beta6: -5.3943e-13
  beta7: 1.3486e-15
  beta8: -2.5495e-18
  beta9: 3.0524e-21
  beta10: -1.7140e-24
  gamma: 0.11
  shock: 0.00056
  fR: 0.18
  tau1: 0.0122
  tau2: 0.032
definitions: { P: ((1 - fR) |A|^2 + fR R) A }
equation:
  A: >-
    A_z = i^3 (beta2/2) A_TT + i^4 (beta3/6) A_TTT + i^5 (beta4/24) dT(A, 4) + i^6 (beta5/120) dT(A, 5)
    + i^7 (beta6/720) dT(A, 6) + i^8 (beta7/5040) dT(A, 7) + i^9 (beta8/40320) dT(A, 8)
    + i^10 (beta9/362880) dT(A, 9) + i^11 (beta10/3628800) dT(A, 10) + i gamma (P + i shock dT(P))
  R: R_TT + (2/tau2) R_T + (1/tau1^2 + 1/tau2^2) (R - |A|^2) = 0
initial: 100 sech(T/0.0284)
observables: { moment: T |A|^2 }
time: { end: 0.01 }
snapshots: 51
