name: bench-stdma-baseline
description: exact against branch and price with MIP pricing at 18 links.
problem: stdma
seed: 1
scenario: {links: 18}
drops: 50
solvers: [exact, bnp_traditional]
time_limit_s: 30
gap: 0
