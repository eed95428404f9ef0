name: bench-hard-stdma
description: Hundreds of links, and networks whose groups are large.
problem: stdma
cases:
  links_300: {links: 300}
  links_500: {links: 500}
  wide_200: {links: 200, side_m: 2000, demand_slots: 10}
  low_sinr_100: {links: 100, sinr_db: {uniform: [0, 5]}, demand_slots: 10}
solvers: [exact, greedy, general, bnp_se]
seed: 7
drops: 5
time_limit_s: 10
gap: 0.001
figures:
  - {name: gap, kind: bounds, y: gap, instance: all, statistic: median, solvers: [exact],
     xscale: log, yscale: log, lines: [case]}
