name: bench-scfdma-ip
description: exact against ip on each back end, to 1%, on classes a.1 to c.2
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
solvers:
  - exact
  - {name: ip, sweep: {backend: [highs, scip, cp_sat]}}
time_limit_s: 30
gap: 0.01
