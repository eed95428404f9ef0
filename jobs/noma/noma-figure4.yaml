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
    names: {bnb: B&B, dc: D.C., 7: 4×7, 15: 8×15}
    styles:
      7: {color: black, linestyle: solid}
      15: {color: '#0072B2', linestyle: solid}
      bound: {linestyle: dashed}
    xlabel: Number of iterations
