name: bench-ratios-noma
description: exact against a general solver and the paper's best method, to the same gap.
problem: noma
cases:
  4x7: {subcarriers: 4, users: 7}
solvers:
  - exact
  - general
  - bnb
seed: 7
drops: 15
time_limit_s: 10
gap: 0.01
