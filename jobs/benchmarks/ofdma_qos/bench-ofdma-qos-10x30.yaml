name: bench-ofdma-qos-10x30
description: Time of exact against the compact model on every back end, 10 users on 30 subchannels.
problem: ofdma_qos
seed: 1
scenario: {users: 10, subchannels: 30, traffic_scale: 8}
cases:
  downlink: {protocol: arq}
  uplink: {radius_m: 650, user_power_w: [0.2, 0.2, 0.4, 0.2, 0.2, 0.4, 0.2, 0.2, 0.4, 0.2]}
  # Under HARQ the limit binds in most draws. Under ARQ it is nearly always slack or hopeless.
  energy: {protocol: harq, objective: energy, total_power_w: 20}
drops: 5
samples: 1
solvers:
  - exact
  - {name: ip, sweep: {backend: [highs, scip, cp_sat]}}
time_limit_s: 2
gap: 0.001
