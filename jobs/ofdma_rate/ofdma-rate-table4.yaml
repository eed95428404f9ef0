name: ofdma-rate-table4
description: The twelve small instances of Table 4 of Letchford et al.
problem: ofdma_rate
seed: 1
sweep:
  subcarriers: [10, 72]
  users: [2, 4]
  demand_ratio: [0.2, 0.5, 0.99]
solvers:
  - exact
  - preprocess
  - {name: oa, options: {preprocess: false}}
time_limit_s: 120
gap: 0.001
tables:
  - name: ofdma-rate-table4
    rows: [subcarriers, users, demand_ratio]
    value: [seconds, sum undecided]
    across: true
    solvers: [preprocess, oa]
    names: {preprocess: Pre-processing, oa: OA exact, sum undecided: Not solved}
    unit: s
    width_in: 7.16
