name: stdma-table2
description: Table II of Fu, Liew and Huang, lengths and times of the four optimal methods at 18 links.
problem: stdma
seed: 1
scenario: {links: 18}
sweep:
  integer: [false, true] # The paper's CG rows are fractional, its B&P rows whole.
drops: 1000
solvers: [exact, cg_se, bnp_se, cg_traditional, bnp_traditional]
time_limit_s: 60
gap: 0
tables:
  - name: stdma-table2
    rows: solver
    columns: null
    value: [objective, seconds, min seconds, max seconds]
    across: true
    unit: s
    width_in: 7.16
    order: [cg_traditional, bnp_traditional]
    where: solver <> 'exact' AND integer = starts_with(solver, 'bnp')
    paired: false
    names:
      cg_se: CG-SE
      bnp_se: B&P-SE
      cg_traditional: CG-traditional
      bnp_traditional: B&P-traditional
