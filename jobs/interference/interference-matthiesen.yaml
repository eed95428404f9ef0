name: interference-matthiesen
description: "Matthiesen et al., Rayleigh gains at an SNR of 20 dB: WMMSE against the optimum"
problem: interference
seed: 1
scenario: {noise_w: 0.01}
sweep:
  links: [4, 10, 15, 20]
samples: 100
solvers: [exact, greedy, wmmse, fplinq, full_power, random_power]
gap: 0
absolute_gap: 0.01
figures:
  - name: matthiesen-rate
    x: links
    y: objective
    names: {exact: Optimum, greedy: Local search, wmmse: WMMSE, fplinq: FPLinQ,
            full_power: Full power, random_power: Random power}
  - name: matthiesen-distance
    x: links
    y: distance
    solvers: [greedy, wmmse, fplinq]
    names: {greedy: Local search, wmmse: WMMSE, fplinq: FPLinQ}
  - {name: matthiesen-powers, kind: solution, width_in: 7}
tables:
  - {name: matthiesen-distances, rows: links, value: distance}
