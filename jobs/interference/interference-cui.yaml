name: interference-cui
description: "Cui, Shen and Yu, links on or off in a square kilometre: FPLinQ against the optimum"
problem: interference
seed: 1
scenario:
  layout: square
  on_off: true
  max_power_w: 40 dBm
  noise_w: -102.01 dBm  # -169 dBm/Hz in 5 MHz.
  direct_gain_db: 2.5
  snr_gap_db: 6
sweep:
  links: [20, 30, 40, 50]
drops: 20
solvers: [exact, greedy, wmmse, fplinq, full_power, random_power]
gap: 0.001
figures:
  - name: cui-rate
    x: links
    y: objective
    names: {exact: Optimum, greedy: Local search, wmmse: WMMSE, fplinq: FPLinQ,
            full_power: Full power, random_power: Random power}
  - name: cui-distance
    x: links
    y: distance
    solvers: [greedy, wmmse, fplinq]
    names: {greedy: Local search, wmmse: WMMSE, fplinq: FPLinQ}
  - {name: cui-powers, kind: solution, width_in: 7}
tables:
  - {name: cui-distances, rows: links, value: distance}
