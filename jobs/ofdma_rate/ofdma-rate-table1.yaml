name: ofdma-rate-table1
description: Table 1 of Letchford et al., the instances that pre-processing leaves open, of 20,000.
problem: ofdma_rate
seed: 1
sweep:
  users: [4, 6, 8, 10]
  demand_ratio: {from: 0.90, to: 0.99, step: 0.01}
drops: 500
solvers: [exact, preprocess]
time_limit_s: 10
gap: 0.001
tables:
  - name: ofdma-rate-table1
    rows: users
    columns: demand_ratio
    value: [sum undecided, undecided]
    solvers: preprocess
    names: {sum undecided: Number not solved by pre-processing, undecided: The same as a share}
    width_in: 7.16
