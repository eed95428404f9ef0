name: stdma-figure5
description: Figure 5 of Fu, Liew and Huang, times of the four optimal methods against the links.
problem: stdma
seed: 1
sweep:
  links: {from: 6, to: 18, step: 2}
  integer: [false, true] # The paper's CG curves are fractional, its B&P curves whole.
drops: 100
solvers: [exact, cg_se, bnp_se, cg_traditional, bnp_traditional]
time_limit_s: 60
gap: 0
figures:
  - name: stdma-figure5
    x: links
    y: seconds
    yscale: log
    where: solver <> 'exact' AND integer = starts_with(solver, 'bnp')
    paired: false
    names:
      cg_se: CG-SE
      bnp_se: B&P-SE
      cg_traditional: CG-traditional
      bnp_traditional: B&P-traditional
