name: bench-ofdma-rate-channels
description: A fading channel for each user, at 72 subcarriers and 10 users.
problem: ofdma_rate
seed: 1
scenario: {channel: cell}
cases:
  macro: {}
  level: {radius_m: 10, min_distance_m: 10, extra_gain_db: 20}     # the paper's SNR for everyone
sweep:
  demand_ratio: [0.9, 1.0, 1.05, 1.1, 1.3]
drops: 10
solvers: [exact]
time_limit_s: 30
gap: 0.001
