name: noma-figure7
description: Power against the number of users, underloaded and overloaded (Wei et al., Figure 7).
problem: noma
seed: 1
scenario: {subcarriers: 16, demand_bps_hz: 8}
cases:
  noma: {access: noma}
  oma: {access: oma}      # baseline 1: read its rows of `exact`
sweep:
  users: {from: 8, to: 32, step: 4}
drops: 10
solvers:
  - exact
  - dc
  - random_pairing        # baseline 2
  - equal_rate            # baseline 3
time_limit_s: 10
gap: 0.01
figures:
  - name: noma-figure7
    x: users
    lines: case
    unit: dBm
    where: >-
      ("case" = 'oma') = (solver = 'exact')
    names:
      dc, noma: Suboptimal
      exact, oma: Baseline 1 (OMA)
      random_pairing, noma: Baseline 2
      equal_rate, noma: Baseline 3
    order: [Suboptimal]
    styles:
      oma: {color: '#CC79A7', marker: v}
    xlabel: Number of users
