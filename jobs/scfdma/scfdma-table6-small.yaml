name: scfdma-table6-small
description: Zhao et al., Table 6, first row, a hundred fading samples at 10 x 20 x 5
problem: scfdma
seed: 1
# The paper does not state the demand; this is that of its class a.1.
scenario: {users: 10, subcarriers: 20, slots: 5, demand_bits: 800, extra_gain_db: 60}
samples: 100
solvers: [exact, lp, ip, scg, ecg]
time_limit_s: 60
gap: 0.01
tables:
  - name: scfdma-table6-small
    rows: []
    value: [seconds, lower_bound, objective, gap]
    across: true
    solvers: [lp, ip, scg, ecg]
    paired: false
    best: true
    best_of: gap
    unit: [mW, s]
    names: {lp: LP, ip: IP, scg: SCG, ecg: ECG, seconds: Time, lower_bound: LBD, objective: UBD, gap: Gap}
    width_in: 7.16
