name: bench-ratios-ofdma-qos
description: exact against a general solver and the paper's best method, to the same gap.
problem: ofdma_qos
scenario: {traffic_scale: 8}
cases:
  3x8: {users: 3, subchannels: 8}
  30x100: {users: 30, subchannels: 100}
  50x273: {users: 50, subchannels: 273}
solvers:
  - exact
  - general
  - {name: ip, options: {backend: scip}}
  - bap
seed: 7
drops: 3
time_limit_s: 60
gap: 0.001
