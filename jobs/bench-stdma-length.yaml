name: bench-stdma-length
description: The mean optimal length of 1,000 networks of 18 links, against the paper's.
problem: stdma
seed: 1
scenario: {links: 18}
sweep:
  integer: [false, true]
drops: 1000
solvers: [exact]
time_limit_s: 30
gap: 0
