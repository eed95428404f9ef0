name: quickstart
description: How far two heuristics are from the optimum as an SC-FDMA cell fills up
problem: scfdma
seed: 1
scenario:  # Users near the edge of the cell, where a good choice of subcarriers matters most.
  users: 4
  subcarriers: 20
  slots: 6
  min_distance_m: 500
  radius_m: 600
  shadowing_db: 0
sweep:
  demand_bits: [500, 600, 700, 800]
drops: 5
samples: 4
solvers: [exact, greedy, rme]
time_limit_s: 5
gap: 0.001
figures:
  - {name: power, x: demand_bits, y: objective, formats: [pdf, png]}
tables:
  - {name: distance, rows: demand_bits, value: [distance, seconds]}
