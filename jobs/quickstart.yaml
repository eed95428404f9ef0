name: quickstart
description: How far two heuristics are from the optimum as an SC-FDMA cell fills up
problem: scfdma
seed: 1
scenario:
  users: 6
  subcarriers: 20
  slots: 12
  radius_m: 600
  min_distance_m: 400
  shadowing_db: 2
  fading: etu
sweep:
  demand_bits: [400, 600, 800, 1000]
drops: 5
samples: 4
solvers: [exact, greedy, rme]
time_limit_s: 5
gap: 0.01
figures:
  - {name: power, x: demand_bits, y: objective, formats: [pdf, png]}
tables:
  - {name: distance, rows: demand_bits, value: [distance, seconds]}
