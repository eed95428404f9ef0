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
metrics: [drawn_outage]
figures:
  - name: noma-figure8a
    x: item
    y: [user_outage, allowed_outage]
    lines: case
    where: error_variance = 0.1
    names: {robust: Proposed, naive: Naive, user_outage: achieved, allowed_outage: required}
    yscale: log
    xlabel: User
    ylabel: Outage probability
  - name: noma-figure8b
    x: error_variance
    y: ["user_outage[9]", "allowed_outage[9]"]
    lines: case
    names: {robust: Proposed, naive: Naive, "user_outage[9]": achieved, "allowed_outage[9]": required}
    yscale: log
    xlabel: Variance of the estimation error
    ylabel: Outage probability of user 9
