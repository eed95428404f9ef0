name: bench-ofdma-rate-all
description: Decides the 20,000 instances of Letchford et al. to 0.1%.
problem: ofdma_rate
seed: 1
sweep:
  users: [4, 6, 8, 10]
  demand_ratio: {from: 0.90, to: 0.99, step: 0.01}
drops: 500
solvers: [exact]
time_limit_s: 10
gap: 0.001
