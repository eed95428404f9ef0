name: ofdma-qos-figure2
description: Test I and Figure 2 of Bai and Nossek, the downlink power that each method finds.
problem: ofdma_qos
seed: 1
scenario: {users: 3, subchannels: 8, traffic_scale: 8, protocol: arq}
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
  - name: ofdma-qos-figure2
    kind: cdf
    unit: dBm
    where: solver <> 'exact'
    names:
      greedy: Heuristic (ours)
      bab: BAB
      bab-root: BAB at the root
      bap(basis=empty): BAP, empty basis
      bap(basis=heuristic): BAP, heuristic basis
