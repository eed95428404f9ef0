name: bench-interference-sizes
description: How long exact takes in the scenarios of Sun et al. and of Cui, Shen and Yu.
problem: interference
cases:
  sun_10: {links: 10}
  sun_20: {links: 20}
  cui_50: {links: 50, layout: square, on_off: true, max_power_w: 40 dBm, noise_w: -102.01 dBm,
           direct_gain_db: 2.5, snr_gap_db: 6}
solvers:
  - {name: exact, label: 1%, gap: 0.01}
  - {name: exact, label: 0.1%, gap: 0.001}
seed: 7
drops: 15
time_limit_s: 10
