name: quickstart
description: A Rayleigh-fading demand sweep of SC-FDMA, with exact and greedy
problem: scfdma
seed: 1
scenario:
  users: 10
  subcarriers: 15
  slots: 5
  extra_gain_db: 60
sweep:
  demand_bits: [600, 800, 1000, 1200]
drops: 5
samples: 4
solvers: [exact, greedy]
time_limit_s: 5
gap: 0.01
