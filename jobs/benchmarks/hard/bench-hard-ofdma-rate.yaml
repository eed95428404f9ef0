name: bench-hard-ofdma-rate
description: Loaded urban macro cells at 3.5 GHz, with a channel for each user.
problem: ofdma_rate
scenario:
  users: 50
  subcarriers: 273
  bandwidth_hz: 360000
  power_w: 40
  radius_m: 500
  min_distance_m: 35
  path_loss: {model: uma, carrier_hz: 3.5e+9}
  shadowing_db: 6
  noise_figure_db: 7
  fading: {model: tdl_c, delay_spread_s: 3.0e-7}
cases:
  nr_tight: {demand_ratio: 1.5}
  nr_no_fading: {demand_ratio: 0.9, fading: none}
  nr_most_users: {demand_ratio: 2, objective: users}
  subcarriers_1200: {users: 300, subcarriers: 1200, bandwidth_hz: 15000, demand_ratio: 0.9}
solvers: [exact, greedy, general, oa]
seed: 7
drops: 5
time_limit_s: 10
gap: 0.001
figures:
  - {name: gap, kind: bounds, y: gap, instance: all, statistic: median, solvers: [exact],
     xscale: log, yscale: log, lines: [case], where: "quantity = 'total rate'"}
