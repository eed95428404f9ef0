name: bench-hard-ofdma-qos
description: 50 users on 273 subchannels, under heavy traffic or under tight limits.
problem: ofdma_qos
scenario: {users: 50, subchannels: 273}
cases:
  nr_heavy: {traffic_scale: 21}
  nr_user_limits:
    traffic_scale: 12
    objective: energy
    protocol: harq
    # About half of the power that each flow takes where energy alone counts.
    user_snr: [30, 75, 163, 30, 75, 163, 30, 75, 163, 30, 75, 163, 30, 75, 163, 30, 75, 163,
               30, 75, 163, 30, 75, 163, 30, 75, 163, 30, 75, 163, 30, 75, 163, 30, 75, 163,
               30, 75, 163, 30, 75, 163, 30, 75, 163, 30, 75, 163, 30, 75]
solvers: [exact, greedy, general, bap]
seed: 7
drops: 5
time_limit_s: 10
gap: 0.001
figures:
  - {name: gap-heavy, kind: bounds, y: gap, instance: all, statistic: median, solvers: [exact],
     xscale: log, yscale: log, where: "quantity = 'total power'"}
  - {name: gap-user-limits, kind: bounds, y: gap, instance: all, statistic: median, solvers: [exact],
     xscale: log, yscale: log, where: "quantity = 'expected energy'"}
