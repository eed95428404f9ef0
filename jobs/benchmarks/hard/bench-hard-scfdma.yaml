name: bench-hard-scfdma
description: Crowded bands of 20 users, 30 subcarriers and 20 slots, at real SNRs.
problem: scfdma
scenario: {users: 20, subcarriers: 30, slots: 20, radius_m: 500}
cases:
  load_0.91: {load: 0.912}
  load_0.96: {load: 0.963}
  load_1.06: {load: 1.061}
  load_1.12: {load: 1.118}
solvers: [exact, greedy, general, ecg]
seed: 7
drops: 5
time_limit_s: 10
gap: 0.001
figures:
  - {name: gap, kind: bounds, y: gap, instance: all, statistic: median, solvers: [exact],
     xscale: log, yscale: log, lines: [case]}
