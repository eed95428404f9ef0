problem: stdma
scenario: {side_m: 1000}  # `wavebound list stdma` shows all parameters.
sweep:
  links: [6, 9, 12]
drops: 4  # Placements of the users.
samples: 2  # Of the fading, in each drop.
solvers: [exact, {name: mine.py:schedule, label: Proposed}]
time_limit_s: 10
figures:
  - {name: study, x: links, y: objective, names: {exact: Optimum}, formats: [pdf, png]}
