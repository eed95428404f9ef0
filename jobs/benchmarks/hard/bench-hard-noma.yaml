name: bench-hard-noma
description: Wide bands, and a band whose subcarriers are all alike.
problem: noma
cases:
  no_fading_8x12: {fading: none, outage: 0.01}
  size_32x48: {subcarriers: 32, users: 48}
  size_64x96: {subcarriers: 64, users: 96}
solvers: [exact, greedy, general, bnb]
seed: 7
drops: 5
time_limit_s: 10
gap: 0.001
figures:
  - {name: gap, kind: bounds, y: gap, instance: all, statistic: median, solvers: [exact],
     xscale: log, yscale: log, lines: [case]}
