name: ofdma-rate-tables2-3
description: Tables 2 and 3 of Letchford et al., outer approximation on all 20,000. Takes many hours.
problem: ofdma_rate
seed: 1
sweep:
  users: [4, 6, 8, 10]
  demand_ratio: {from: 0.90, to: 0.99, step: 0.01}
drops: 500
solvers: [exact, preprocess, oa]
time_limit_s: 125           # 5 for pre-processing, and the paper's 120
gap: 0.001
tables:
  - name: ofdma-rate-table2
    rows: users
    columns: demand_ratio
    value: sum infeasible
    solvers: [oa, exact]
    where: demand_ratio >= 0.97
    names: {sum infeasible: Number proved infeasible}
  - name: ofdma-rate-table3
    rows: users
    columns: demand_ratio
    value: [sum optimal, seconds/optimal, sum undecided]
    solvers: oa
    # Those that pre-processing left open, and on which the outer approximation began.
    where: json_exists(counters, 'iterations')
    names:
      sum optimal: Hard instances solved
      seconds/optimal: Their mean time
      sum undecided: Hard instances left open
    unit: s
