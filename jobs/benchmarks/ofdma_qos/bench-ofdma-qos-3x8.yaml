name: bench-ofdma-qos-3x8
description: Time of exact against the compact model on every back end, 3 users on 8 subchannels.
problem: ofdma_qos
seed: 1
scenario: {users: 3, subchannels: 8, traffic_scale: 8}
cases:
  downlink: {protocol: arq}
  uplink: {radius_m: 650, user_power_w: [0.2, 0.2, 0.4]}
  # Under HARQ the limit binds in most draws. Under ARQ it is nearly always slack or hopeless.
  energy: {protocol: harq, objective: energy, total_power_w: 8}
drops: 21
samples: 1
solvers:
  - exact
  - {name: ip, sweep: {backend: [highs, scip, cp_sat]}}
time_limit_s: 5
gap: 0.001
