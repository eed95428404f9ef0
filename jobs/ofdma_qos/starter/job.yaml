problem: ofdma_qos
scenario: {users: 3, subchannels: 12}  # `wavebound list ofdma_qos` shows all parameters.
sweep:
  traffic_scale: [0.5, 1, 2]  # It multiplies every demand.
drops: 4  # Placements of the users.
samples: 2  # Of the fading, in each drop.
solvers: [exact, {name: mine.py:schedule, label: Proposed}]
time_limit_s: 10
figures:
  - {name: study, x: traffic_scale, y: objective, names: {exact: Optimum}, formats: [pdf, png]}
