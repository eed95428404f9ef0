name: scfdma-fading-models
description: The least power under Rayleigh, EPA and ETU fading, at realistic gains
problem: scfdma
seed: 1
scenario: {users: 10, subcarriers: 30, slots: 20, radius_m: 500}
sweep:
  fading: [rayleigh, epa, etu]
  demand_bits: [100, 200, 300]
drops: 10
samples: 2
solvers: [exact]
time_limit_s: 30
gap: 0.01
tables:
  - {name: scfdma-fading-models, rows: demand_bits, columns: fading, ci: true}
