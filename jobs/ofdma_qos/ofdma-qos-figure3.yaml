name: ofdma-qos-figure3
description: Figure 3 of Bai and Nossek, power against traffic, ARQ and HARQ on the same channels.
problem: ofdma_qos
seed: 1
scenario: {users: 3, subchannels: 8}
sweep:
  traffic_scale: {from: 1, to: 8, step: 1}
  protocol: [arq, harq]
drops: 100
samples: 1
solvers:
  - exact
  - greedy
  - {name: bap, gap: 0.05}
time_limit_s: 30
gap: 0
figures:
  - name: ofdma-qos-figure3
    x: traffic_scale
    lines: protocol
    unit: dBm
    solvers: [greedy, bap]
    names: {greedy: Heuristic, bap: BAP, arq: ARQ, harq: HARQ}
    xlabel: Scaling factor α
