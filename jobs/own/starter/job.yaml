problem: fair.py
scenario: {users: 3, subchannels: 8}  # `wavebound list fair.py` shows all parameters.
sweep:
  snr_db: [0, 10, 20]
drops: 4  # Placements of the users.
samples: 2  # Of the fading, in each drop.
solvers: [exact, {name: mine.py:schedule, label: Proposed}]
time_limit_s: 10
figures:
  - {name: study, x: snr_db, y: objective, names: {exact: Optimum}, formats: [pdf, png]}
