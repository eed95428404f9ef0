problem: ofdma_rate
scenario: {users: 3, subcarriers: 16, channel: cell}  # `wavebound list ofdma_rate` shows all parameters.
sweep:
  demand_ratio: [0.2, 0.4, 0.6]  # Of what the channel can carry.
drops: 4  # Placements of the users.
samples: 2  # Of the fading, in each drop.
solvers: [exact, {name: mine.py:schedule, label: Proposed}]
time_limit_s: 10
figures:
  - {name: study, x: demand_ratio, y: objective, names: {exact: Optimum}, formats: [pdf, png]}
