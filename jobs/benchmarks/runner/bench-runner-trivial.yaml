name: bench-runner-trivial
description: A million trivial tasks, for the runner's and the store's own costs
problem: ofdma_rate
seed: 1
scenario: {users: 2, subcarriers: 4}
sweep:
  demand_ratio: [0.1, 0.2, 0.3, 0.4, 0.5]
drops: 100
samples: 1000
solvers: [exact, greedy]
