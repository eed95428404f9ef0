name: ofdma-rate-figure2
description: Figure 2 of Letchford et al., the bound by iteration with and without pre-emptive cuts.
problem: ofdma_rate
seed: 1
scenario: {users: 10, subcarriers: 36, demand_ratio: 0.9}
solvers:
  - {name: exact, gap: 1.0e-6}
  # Without the warm start, which the paper adds later, and which makes the first bound tight.
  - name: oa
    label: oa-preemptive
    options: {preprocess: false, warm_start: false}
  - name: oa
    label: oa-plain
    options: {preprocess: false, warm_start: false, preemptive_cuts: false}
time_limit_s: 600
gap: 0.001
