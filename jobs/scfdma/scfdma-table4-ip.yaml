name: scfdma-table4-ip
description: Zhao et al., Table 4, the classes on which the integer program fits into memory
problem: scfdma
seed: 1
scenario: {extra_gain_db: 60}
cases:
  a.1: {users: 10, subcarriers: 15, slots: 5, demand_bits: 800}
  a.2: {users: 10, subcarriers: 15, slots: 5, demand_bits: {uniform: [100, 2000]}}
  b.1: {users: 10, subcarriers: 20, slots: 10, demand_bits: 2000}
  b.2: {users: 10, subcarriers: 20, slots: 10, demand_bits: {uniform: [100, 3000]}}
  c.1: {users: 20, subcarriers: 30, slots: 20, demand_bits: 3000}
  c.2: {users: 20, subcarriers: 30, slots: 20, demand_bits: {uniform: [100, 4500]}}
solvers: [exact, lp, {name: ip, backend: cp_sat}, scg, ecg]
time_limit_s: 60
gap: 0.01
tables:
  - name: scfdma-table4-ip
    rows: case
    value: [seconds, lower_bound, objective, gap]
    across: true
    solvers: [lp, ip, scg, ecg]
    paired: false
    best: true
    best_of: gap
    unit: [mW, s]
    names: {lp: LP, ip: IP, scg: SCG, ecg: ECG, seconds: Time, lower_bound: LBD, objective: UBD, gap: Gap}
    width_in: 7.16
