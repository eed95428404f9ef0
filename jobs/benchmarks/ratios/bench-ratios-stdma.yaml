name: bench-ratios-stdma
description: exact against a general solver and the paper's best method, to the same gap.
problem: stdma
cases:
  links_18: {links: 18}
  links_32: {links: 32}
solvers:
  - exact
  - general
  - {name: general, label: general-groups, options: {model: groups}}
  - bnp_se
seed: 7
drops: 15
time_limit_s: 10
gap: 0
