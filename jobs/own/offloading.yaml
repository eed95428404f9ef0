name: offloading
description: A problem in a file of its own, edge offloading, with two heuristics
problem: offloading.py
scenario: {deadline_s: 500 ms, server_hz: 10 GHz}
sweep:
  devices: [10, 15, 20, 25]
drops: 20
samples: 2
solvers:
  - {name: exact, label: Optimum}
  - {name: offloading_rules.py:hungriest_first, label: Hungriest first}
  - {name: offloading_rules.py:quickest_first, label: Quickest first}
gap: 0
figures:
  - {name: energy, x: devices, y: objective, formats: [pdf, png]}
  - {name: decisions, kind: solution, formats: [pdf, png]}
