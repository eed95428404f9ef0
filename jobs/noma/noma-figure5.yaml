name: noma-figure5
description: Power against the users' rate (Wei et al., Figure 5).
problem: noma
seed: 1
scenario: {subcarriers: 8, users: 12}
cases:
  noma: {access: noma}
  oma: {access: oma}      # baseline 1: read its rows of `exact`
sweep:
  demand_bps_hz: {from: 1, to: 10, step: 1}
drops: 20
solvers:
  - exact
  - dc
  - random_pairing        # baseline 2
  - equal_rate            # baseline 3
time_limit_s: 10
gap: 0.01
figures:
  - name: noma-figure5
    x: demand_bps_hz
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
    xlabel: Target data rate (bit/s/Hz)
