name: ofdma-qos-figure5
description: Figure 5 of Bai and Nossek, the heuristic's excess energy and how often it finds nothing.
problem: ofdma_qos
seed: 1
scenario: {users: 2, subchannels: 4, traffic_scale: 8, objective: energy}
sweep:
  protocol: [arq, harq]
  total_power_w: [63.1, 3.98]  # 48 and 36 dBm
drops: 1000
samples: 1
solvers:
  - exact
  - greedy
  - {name: bab, label: bab-root, options: {root_only: true}}
  - bap
time_limit_s: 30
gap: 1.0e-6
figures:
  - &ratios
    name: ofdma-qos-figure5
    kind: histogram
    y: ratio
    density: true
    yscale: log
    lines: [protocol, total_power_w]
    solvers: greedy
    names: {arq: ARQ, harq: HARQ, 63.1: 48 dBm, 3.98: 36 dBm}
    xlabel: Energy of our heuristic / least energy
  - <<: *ratios
    name: ofdma-qos-figure5-root
    solvers: bab-root
    xlabel: Energy of BAB at the root / least energy
tables:
  - name: ofdma-qos-figure5-failures
    rows: [protocol, total_power_w]
    value: sum unsolved
    names: {arq: ARQ, harq: HARQ, sum unsolved: Number without a solution}
