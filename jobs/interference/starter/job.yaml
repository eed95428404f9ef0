problem: interference
scenario: {noise_w: 0.1}  # `wavebound list interference` shows all parameters.
sweep:
  links: [4, 8, 12]
samples: 20  # Of the fading.
solvers: [exact, {name: mine.py:schedule, label: Proposed}]
time_limit_s: 10
figures:
  - {name: study, x: links, y: objective, names: {exact: Optimum}, formats: [pdf, png]}
