name: bench-scfdma-ecg
description: ecg on the paper's 26 classes, to 1% within a minute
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
solvers: [ecg]
time_limit_s: 60
gap: 0.01
