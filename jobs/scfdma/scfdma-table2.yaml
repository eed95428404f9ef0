name: scfdma-table2
description: Zhao et al., Table 2, the box width and the approximate iterations of ecg
problem: scfdma
seed: 1
scenario: {extra_gain_db: 60}
cases:
  "1.1": {users: 20, subcarriers: 60, slots: 40, demand_bits: {uniform: [6000, 12000]}}
  "1.2": {users: 20, subcarriers: 60, slots: 40, demand_bits: {uniform: [10000, 11000]}}
  "2.1": {users: 30, subcarriers: 60, slots: 40, demand_bits: {uniform: [6000, 9000]}}
  "2.2": {users: 30, subcarriers: 60, slots: 40, demand_bits: {uniform: [7000, 8000]}}
  "3.1": {users: 40, subcarriers: 60, slots: 40, demand_bits: {uniform: [5000, 8000]}}
  "3.2": {users: 40, subcarriers: 60, slots: 40, demand_bits: {uniform: [6000, 7000]}}
  "4.1": {users: 50, subcarriers: 60, slots: 40, demand_bits: {uniform: [4000, 7000]}}
  "4.2": {users: 50, subcarriers: 60, slots: 40, demand_bits: {uniform: [5000, 6000]}}
solvers:
  - {name: ecg, sweep: {delta_w: [1.0e-4, 2.5e-4, 5.0e-4, 1.0e-3, 2.5e-3]}}
  - {name: ecg, sweep: {approximate_iterations: [1, 3, 5, 7, 9]}}
time_limit_s: 60
gap: 0.01
tables:
  - name: scfdma-table2-delta
    rows: []
    value: [wins seconds, wins gap]
    width_in: 4
    where: contains(solver, 'delta_w')
    names:
      ecg(delta_w=0.0001): δ = 0.1
      ecg(delta_w=0.00025): δ = 0.25
      ecg(delta_w=0.0005): δ = 0.5
      ecg(delta_w=0.001): δ = 1
      ecg(delta_w=0.0025): δ = 2.5
  - name: scfdma-table2-iterations
    rows: []
    value: [wins seconds, wins gap]
    where: contains(solver, 'approximate_iterations')
    names:
      ecg(approximate_iterations=1): I = 1
      ecg(approximate_iterations=3): I = 3
      ecg(approximate_iterations=5): I = 5
      ecg(approximate_iterations=7): I = 7
      ecg(approximate_iterations=9): I = 9
