name: bench-noma-sizes
description: Time of `exact` to 0.1%, at the paper's sizes and beyond.
problem: noma
seed: 1
sweep:
  subcarriers, users: [[4, 7], [8, 12], [8, 15], [16, 24], [16, 32]]
drops: 41
solvers:
  - exact
time_limit_s: 5
gap: 0.001
