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
figures:
  - {name: stdma-figure4, kind: instance, where: links = 32 AND integer AND "drop" = 0}
tables:
  - name: stdma-table3
    rows: solver
    columns: links
    value: seconds
    where: solver <> 'exact' AND integer = starts_with(solver, 'bnp')
    names: {cg_se: CG-SE, bnp_se: B&P-SE}
