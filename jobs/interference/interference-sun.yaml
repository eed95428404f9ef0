name: interference-sun
description: "Sun et al., Rayleigh gains at an SNR of 0 dB: WMMSE and FPLinQ against the optimum"
problem: interference
seed: 1
sweep:
  links: [10, 20, 30]
samples: 40
solvers: [exact, greedy, wmmse, fplinq, full_power, random_power]
gap: 0.001
figures:
  - name: sun-rate
    x: links
    y: objective
    names: {exact: Optimum, greedy: Local search, wmmse: WMMSE, fplinq: FPLinQ,
            full_power: Full power, random_power: Random power}
  - name: sun-distance
    x: links
    y: distance
    solvers: [greedy, wmmse, fplinq]
    names: {greedy: Local search, wmmse: WMMSE, fplinq: FPLinQ}
  - {name: sun-powers, kind: solution, width_in: 7}
tables:
  - {name: sun-distances, rows: links, value: distance}
