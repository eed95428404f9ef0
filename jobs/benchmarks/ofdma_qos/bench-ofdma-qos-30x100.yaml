name: bench-ofdma-qos-30x100
description: Time of exact against the compact model on every back end, 30 users on 100 subchannels.
problem: ofdma_qos
seed: 1
scenario: {users: 30, subchannels: 100, traffic_scale: 8}
cases:
  downlink: {protocol: arq}
  uplink:
    radius_m: 650
    user_power_w: [0.2, 0.2, 0.4, 0.2, 0.2, 0.4, 0.2, 0.2, 0.4, 0.2, 0.2, 0.4, 0.2, 0.2, 0.4,
                   0.2, 0.2, 0.4, 0.2, 0.2, 0.4, 0.2, 0.2, 0.4, 0.2, 0.2, 0.4, 0.2, 0.2, 0.4]
  # Under HARQ the limit binds in most draws. Under ARQ it is nearly always slack or hopeless.
  energy: {protocol: harq, objective: energy, total_power_w: 60}
drops: 3
samples: 1
solvers:
  - exact
  - {name: ip, sweep: {backend: [highs, scip, cp_sat]}}
time_limit_s: 5
gap: 0.001
