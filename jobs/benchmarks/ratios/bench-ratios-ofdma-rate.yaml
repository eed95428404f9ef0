name: bench-ratios-ofdma-rate
description: exact against a general solver and the paper's best method, to the same gap.
problem: ofdma_rate
cases:
  users_4: {users: 4, demand_ratio: 0.9}
  users_6: {users: 6, demand_ratio: 0.97}
  users_10: {users: 10, demand_ratio: 0.95}
solvers:
  - exact
  - general
  - oa
seed: 7
drops: 7
time_limit_s: 10
gap: 0.001
