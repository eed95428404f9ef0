name: scfdma-figures1-2
description: Zhao et al., Figures 1 and 2, the bounds of scg and ecg by iteration and by time
problem: scfdma
seed: 1
# Class 1.1. At 60 dB it closes at once and leaves no curve to draw, so this has 40 dB.
scenario:
  users: 20
  subcarriers: 60
  slots: 40
  demand_bits: {uniform: [6000, 12000]}
  extra_gain_db: 40
solvers: [scg, ecg]
time_limit_s: 60
gap: 0.01
figures:
  - &convergence
    name: scfdma-figure1
    kind: bounds
    x: iteration
    unit: mW
    names: {scg: SCG, ecg: ECG}
    styles: {solution: {linestyle: solid}, bound: {linestyle: dashed}}
    xlabel: Iteration
  - {<<: *convergence, name: scfdma-figure2, x: seconds, xscale: linear, xlabel: Time (s)}
