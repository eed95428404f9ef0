name: ofdma-qos-figure4
description: Figure 4 of Bai and Nossek, the uplink power of Test I under each user's limit.
problem: ofdma_qos
seed: 1
scenario:
  users: 3
  subchannels: 8
  traffic_scale: 8
  protocol: arq
  user_power_w: [0.2, 0.2, 0.4]
  radius_m: 650
drops: 1000
samples: 1
solvers:
  - exact
  - greedy
  - {name: bab, gap: 0.05}
  - {name: bab, label: bab-root, gap: 0.05, options: {root_only: true}}
  - {name: bap, gap: 0.05, sweep: {basis: [empty, heuristic]}}
time_limit_s: 30
gap: 0
figures:
  - name: ofdma-qos-figure4
    kind: cdf
    unit: dBm
    where: solver <> 'exact'
    names:
      greedy: Heuristic (ours)
      bab: BAB
      bab-root: BAB at the root
      bap(basis=empty): BAP, empty basis
      bap(basis=heuristic): BAP, heuristic basis
