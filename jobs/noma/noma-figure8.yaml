name: noma-figure8
description: Achieved outage beside the naive scheme, which trusts the estimate (Wei et al., Figure 8).
problem: noma
seed: 1
scenario: {subcarriers: 8, users: 12}
cases:
  robust: {naive: false}
  naive: {naive: true}
sweep:
  error_variance: [0.05, 0.1, 0.2, 0.3, 0.4, 0.5]
drops: 20
solvers:
  - exact
time_limit_s: 10
gap: 0.01
