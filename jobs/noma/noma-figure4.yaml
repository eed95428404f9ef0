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
figures:
  - name: noma-figure4
    kind: bounds
    x: iteration
    instance: all
    lines: users
    solvers: [bnb, dc]
    unit: dBm
    names: {bnb: Optimal, dc: Suboptimal, 7: 4 × 7, 15: 8 × 15}
    xlabel: Number of iterations
