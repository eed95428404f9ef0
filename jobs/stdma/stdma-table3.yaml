name: stdma-table3
description: Table III of Fu, Liew and Huang, times of CG-SE and B&P-SE at 29 to 32 links.
problem: stdma
seed: 1
sweep:
  links: [29, 30, 31, 32]
  integer: [false, true] # The paper's CG row is fractional, its B&P row whole.
drops: 1000
solvers: [exact, cg_se, bnp_se]
time_limit_s: 60
gap: 0
