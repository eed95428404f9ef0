name: ofdma-rate-figure2
description: Figure 2 of Letchford et al., the bound by iteration with and without pre-emptive cuts.
problem: ofdma_rate
seed: 1
# The paper gives no demand ratio for this figure, and 0.5 is our choice.
scenario: {users: 10, subcarriers: 36, demand_ratio: 0.5}
solvers:
  - {name: exact, gap: 1.0e-6}
  # Without the warm start, which the paper adds later, and which makes the first bound tight.
  - name: oa
    label: oa-preemptive
    options: {preprocess: false, warm_start: false}
  - name: oa
    label: oa-plain
    options: {preprocess: false, warm_start: false, preemptive_cuts: false, loose_milps: true}
time_limit_s: 600
gap: 0.001
figures:
  - name: ofdma-rate-figure2
    kind: bounds
    x: iteration
    y: distance
    sides: bound
    where: solver <> 'exact'
    names: {oa-preemptive: with pre-emptive cuts, oa-plain: without}
    styles:
      oa-preemptive: {color: black, marker: o, filled: true, linestyle: solid}
      oa-plain: {color: black, marker: o, linestyle: dotted}
    xlabel: Iteration
    ylabel: Upper bound above optimum
