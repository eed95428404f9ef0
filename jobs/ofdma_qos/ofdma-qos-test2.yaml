name: ofdma-qos-test2
description: Test II of Bai and Nossek, where enumeration confirms the other methods.
problem: ofdma_qos
seed: 1
scenario: {users: 2, subchannels: 4, traffic_scale: 8}
cases:
  downlink: {objective: power}
  uplink: {radius_m: 650, user_power_w: 0.2}
  energy: {objective: energy, total_power_w: 63.1}
sweep:
  protocol: [arq, harq]
drops: 20
samples: 1
solvers: [exact, enumerate, bab, bap, ip]
time_limit_s: 30
gap: 1.0e-6
