name: scfdma-table6
description: Zhao et al., Table 6, fast fading over fixed places and demands, ten samples a size
problem: scfdma
seed: 1
scenario: {users: 20, slots: 40, extra_gain_db: 60}
# The paper does not state these demands. Its smallest size is the job scfdma-table6-small.
cases:
  20x20x40: {subcarriers: 20, demand_bits: {uniform: [1000, 3000]}}
  20x30x40: {subcarriers: 30, demand_bits: {uniform: [2000, 4000]}}
  20x40x40: {subcarriers: 40, demand_bits: {uniform: [2000, 5000]}}
  20x50x40: {subcarriers: 50, demand_bits: {uniform: [2000, 5000]}}
  20x60x40: {subcarriers: 60, demand_bits: {uniform: [2000, 6000]}}
samples: 10
solvers: [exact, lp, scg, ecg]
time_limit_s: 60
gap: 0.01
tables:
  - name: scfdma-table6
    rows: case
    value: [seconds, lower_bound, objective, gap]
    across: true
    solvers: [lp, scg, ecg]
    paired: false
    best: true
    best_of: gap
    unit: [mW, s]
    names: {lp: LP, scg: SCG, ecg: ECG, seconds: Time, lower_bound: LBD, objective: UBD, gap: Gap}
    width_in: 7.16
