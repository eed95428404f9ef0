name: stdma-figure6
description: Figure 6 of Fu, Liew and Huang, the heuristics' cost penalty against the links.
problem: stdma
seed: 1
sweep:
  links: {from: 5, to: 29, step: 3}
  integer: [false, true] # The paper's CG-Heu curve is fractional, its B&P-Heu curve whole.
drops: 1000
solvers: [exact, greedy, idgs, cg_heuristic, bnp_heuristic]
time_limit_s: 60
gap: 0
figures:
  - name: stdma-figure6
    x: links
    y: distance
    where: solver LIKE '%heuristic' AND integer = starts_with(solver, 'bnp')
    paired: false
    names: {cg_heuristic: CG-Heu, bnp_heuristic: B&P-Heu}
    ylabel: Mean cost penalty
