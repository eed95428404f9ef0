name: bench-hard-interference
description: Many links that all hear each other, and links in a square.
problem: interference
cases:
  sun_20: {links: 20}
  sun_30: {links: 30}
  matthiesen_30: {links: 30, noise_w: 0.01}
  cui_50: &cui {links: 50, layout: square, on_off: true, max_power_w: 40 dBm, noise_w: -102.01 dBm,
                direct_gain_db: 2.5, snr_gap_db: 6}
  cui_50_in_500_m: {<<: *cui, side_m: 500}
  cui_15_continuous: {<<: *cui, links: 15, side_m: 550, on_off: false}
solvers: [exact, greedy, mmp]
seed: 7
drops: 5
time_limit_s: 10
gap: 0.001
figures:
  - {name: gap, kind: bounds, y: gap, instance: all, statistic: median, solvers: [exact],
     xscale: log, yscale: log, lines: [case]}
