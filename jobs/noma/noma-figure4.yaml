name: noma-figure4
description: Convergence of the bounds and of the D.C. iterations (Wei et al., Figure 4).
problem: noma
seed: 1
sweep:
  subcarriers, users: [[4, 7], [8, 15]]
drops: 5
solvers:
  - exact
  - bnb
  - dc
time_limit_s: 30
gap: 0.01
