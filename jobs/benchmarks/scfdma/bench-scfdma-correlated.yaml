name: bench-scfdma-correlated
description: exact to 1% at 20 x 60 x 40 under EPA and ETU fading
problem: scfdma
seed: 1
scenario: {users: 20, subcarriers: 60, slots: 40}
cases:
  strong: {demand_bits: {uniform: [6000, 12000]}, extra_gain_db: 60}
  weak: {demand_bits: {uniform: [400, 900]}}
sweep:
  fading: [epa, etu]
drops: 5
solvers: [exact]
time_limit_s: 10
gap: 0.01
