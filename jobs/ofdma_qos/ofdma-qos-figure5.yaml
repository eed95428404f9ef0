name: ofdma-qos-figure5
description: Figure 5 of Bai and Nossek, the heuristic's excess energy and how often it finds nothing.
problem: ofdma_qos
seed: 1
scenario: {users: 2, subchannels: 4, traffic_scale: 8, objective: energy}
sweep:
  protocol: [arq, harq]
  total_power_w: [63.1, 3.98]  # 48 and 36 dBm
drops: 1000
samples: 1
solvers:
  - exact
  - greedy
  - {name: bab, label: bab-root, options: {root_only: true}}
  - bap
time_limit_s: 30
gap: 1.0e-6
