name: bench-noma-large
description: Time and memory of `exact` to 5% at 64 subcarriers and 96 users.
problem: noma
seed: 1
scenario: {subcarriers: 64, users: 96}
drops: 8
solvers:
  - exact
time_limit_s: 30
gap: 0.05
