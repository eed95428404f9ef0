name: bench-ofdma-rate-large
description: Time and memory at 1024 subcarriers and 100 users.
problem: ofdma_rate
seed: 1
scenario: {users: 100, subcarriers: 1024}
sweep:
  demand_ratio: [0.9, 0.95, 0.98, 0.99, 0.997]
drops: 20
solvers: [exact]
time_limit_s: 10
gap: 0.001
