name: ofdma-rate-enhancements
description: Outer approximation with each enhancement of Letchford et al. turned off in turn.
problem: ofdma_rate
seed: 1
scenario: {users: 4, subcarriers: 16, demand_ratio: 0.9}
drops: 5
solvers:
  - exact
  - oa
  - {name: oa, label: oa-alone, options: {preprocess: false}}
  - {name: oa, label: oa-kelley, options: {preprocess: false, perspective_cuts: false}}
  - {name: oa, label: oa-plain, options: {preprocess: false, preemptive_cuts: false}}
  - {name: oa, label: oa-cold, options: {preprocess: false, warm_start: false}}
time_limit_s: 60
gap: 0.001
