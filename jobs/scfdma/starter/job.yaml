problem: scfdma
scenario: {users: 4, subcarriers: 12, slots: 4, radius_m: 500, shadowing_db: 4}  # `wavebound list scfdma` shows all parameters.
sweep:
  demand_ratio: [0.2, 0.35, 0.5]  # Of what the channel can carry.
drops: 4  # Placements of the users.
samples: 2  # Of the fading, in each drop.
solvers: [exact, {name: mine.py:schedule, label: Proposed}]
time_limit_s: 10
figures:
  - {name: study, x: demand_ratio, y: objective, names: {exact: Optimum}, formats: [pdf, png]}
