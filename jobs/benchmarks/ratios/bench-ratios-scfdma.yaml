name: bench-ratios-scfdma
description: exact against a general solver and the paper's best method, to the same gap.
problem: scfdma
scenario: {extra_gain_db: 60}
cases:
  a.1: {users: 10, subcarriers: 15, slots: 5, demand_bits: 800}
  b.1: {users: 10, subcarriers: 20, slots: 10, demand_bits: 2000}
  c.1: {users: 20, subcarriers: 30, slots: 20, demand_bits: 3000}
solvers:
  - exact
  - general
  - ecg
seed: 7
drops: 5
time_limit_s: 30
gap: 0.01
