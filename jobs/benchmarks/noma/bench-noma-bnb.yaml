name: bench-noma-bnb
description: Time to 1% of `exact` and of the paper's branch and bound, at 4 subcarriers and 7 users.
problem: noma
seed: 1
scenario: {subcarriers: 4, users: 7}
drops: 9
solvers:
  - exact
  - bnb
time_limit_s: 10
gap: 0.01
