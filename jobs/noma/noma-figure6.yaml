name: noma-figure6
description: Power against the variance of the estimation error (Wei et al., Figure 6).
problem: noma
seed: 1
scenario: {subcarriers: 8, users: 12}
cases:
  noma: {access: noma}
  oma: {access: oma}      # baseline 1: read its rows of `exact`
sweep:
  error_variance: [0, 0.1, 0.2, 0.3, 0.4, 0.5]
drops: 20
solvers:
  - exact
  - dc
  - random_pairing        # baseline 2
  - equal_rate            # baseline 3
time_limit_s: 10
gap: 0.01
figures:
  - name: noma-figure6
    x: error_variance
    lines: case
    unit: dBm
    where: >-
      "case" = 'noma' OR solver = 'exact'
    names:
      exact, noma: Optimal
      dc, noma: Suboptimal
      exact, oma: Baseline 1 (OMA)
      random_pairing, noma: Baseline 2
      equal_rate, noma: Baseline 3
    order: [Optimal, Suboptimal]
    styles:
      oma: {color: '#CC79A7', marker: v}
    xlabel: Variance of the estimation error
