problem: noma
scenario: {users: 6, subcarriers: 4}  # `wavebound list noma` shows all parameters.
sweep:
  demand_bps_hz: [1, 2, 3]
drops: 4  # Placements of the users.
samples: 2  # Of the fading, in each drop.
solvers: [exact, {name: mine.py:schedule, label: Proposed}]
time_limit_s: 10
figures:
  - {name: study, x: demand_bps_hz, y: objective, names: {exact: Optimum}, formats: [pdf, png]}
