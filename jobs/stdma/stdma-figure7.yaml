name: stdma-figure7
description: Figure 7 of Fu, Liew and Huang, CG-Heu's cost penalty against its iterations.
problem: stdma
seed: 1
scenario: {links: 26, integer: false}
drops: 1000
solvers:
  - exact
  - idgs
  - {name: cg_heuristic, sweep: {max_iterations: [0, 1, 2, 4, 6, 10, 15, 20, 28]}}
  - cg_heuristic
time_limit_s: 60
gap: 0
figures:
  - name: stdma-figure7
    kind: bounds
    x: iteration
    y: distance
    instance: all
    sides: solution
    solvers: cg_heuristic
    names: {cg_heuristic: CG-Heu}
    xlabel: Number of iterations
    ylabel: Mean cost penalty
