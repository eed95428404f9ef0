name: scfdma-tables3-5
description: Zhao et al., Tables 3 to 5, every method on the 26 instance classes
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
  d.1: {users: 30, subcarriers: 40, slots: 30, demand_bits: 4000}
  d.2: {users: 30, subcarriers: 40, slots: 30, demand_bits: {uniform: [100, 5000]}}
  e.1: {users: 40, subcarriers: 50, slots: 30, demand_bits: 4000}
  e.2: {users: 40, subcarriers: 50, slots: 30, demand_bits: {uniform: [100, 6000]}}
  "1.1": {users: 20, subcarriers: 60, slots: 40, demand_bits: {uniform: [6000, 12000]}}
  "1.2": {users: 20, subcarriers: 60, slots: 40, demand_bits: {uniform: [10000, 11000]}}
  "1.3": {users: 20, subcarriers: 60, slots: 40, demand_bits: {uniform: [10000, 15000]}}
  "2.1": {users: 30, subcarriers: 60, slots: 40, demand_bits: {uniform: [6000, 9000]}}
  "2.2": {users: 30, subcarriers: 60, slots: 40, demand_bits: {uniform: [7000, 8000]}}
  "2.3": {users: 30, subcarriers: 60, slots: 40, demand_bits: {uniform: [4000, 12000]}}
  "3.1": {users: 40, subcarriers: 60, slots: 40, demand_bits: {uniform: [5000, 8000]}}
  "3.2": {users: 40, subcarriers: 60, slots: 40, demand_bits: {uniform: [6000, 7000]}}
  "3.3": {users: 40, subcarriers: 60, slots: 40, demand_bits: {uniform: [3000, 10000]}}
  "4.1": {users: 50, subcarriers: 60, slots: 40, demand_bits: {uniform: [4000, 7000]}}
  "4.2": {users: 50, subcarriers: 60, slots: 40, demand_bits: {uniform: [5000, 6000]}}
  "4.3": {users: 50, subcarriers: 60, slots: 40, demand_bits: {uniform: [3000, 8000]}}
  "5": {users: 20, subcarriers: 80, slots: 50, demand_bits: {uniform: [8000, 14000]}}
  "6": {users: 30, subcarriers: 80, slots: 50, demand_bits: {uniform: [5000, 12000]}}
  "7": {users: 40, subcarriers: 80, slots: 50, demand_bits: {uniform: [5000, 11000]}}
  "8": {users: 50, subcarriers: 80, slots: 50, demand_bits: {uniform: [5000, 10000]}}
# The paper allows 1800 s. From class d on, ip needs more memory than most machines have, and
# declines; the job scfdma-table4-ip has it on the classes before that.
solvers: [exact, greedy, rme, lp, scg, ecg]
time_limit_s: 60
gap: 0.01
metrics: [characteristics]
tables:
  - name: scfdma-table3
    rows: [case, scenario.users, scenario.subcarriers, scenario.slots, scenario.demand_bits]
    value: [possible_blocks, least_demand_bps, greatest_demand_bps]
    across: true
    solvers: exact
    names: {possible_blocks: B}
    width_in: 7.16
  - name: scfdma-table4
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
  - name: scfdma-table5
    rows: case
    value:
      - iterations
      - seconds/iterations
      - counters.master_s/iterations
      - counters.approximate_pricing_s/iterations
      - counters.pricing_s/iterations
      - counters.local_search_s/iterations
      - counters.integer_master_s/iterations
    across: true
    solvers: [scg, ecg]
    where: regexp_matches("case", '^[0-9]')
    unit: ms
    digits: 2
    names:
      scg: SCG
      ecg: ECG
      iterations: Iterations
      seconds/iterations: Total
      counters.master_s/iterations: RLPM
      counters.approximate_pricing_s/iterations: App. CG
      counters.pricing_s/iterations: Ex. CG
      counters.local_search_s/iterations: LS
      counters.integer_master_s/iterations: RIPM
    width_in: 7.16
