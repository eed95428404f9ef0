name: bench-scfdma-large
description: exact to 1% on a large instance, and at the gains of the paper's Table 1
problem: scfdma
seed: 1
cases:
  large: {users: 100, subcarriers: 100, slots: 100, demand_bits: {uniform: [5000, 12000]}, extra_gain_db: 60}
  weak: {users: 30, subcarriers: 60, slots: 40, demand_bits: {uniform: [400, 900]}}
drops: 5
solvers: [exact]
time_limit_s: 60
gap: 0.01
