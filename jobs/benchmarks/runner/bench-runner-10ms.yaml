name: bench-runner-10ms
description: Tasks of a little over 10 ms, for the runner's throughput and its losses
problem: scfdma
seed: 1
scenario: {users: 16, subcarriers: 30, slots: 20, demand_bits: 2000, extra_gain_db: 60}
drops: 100
samples: 100
solvers: [exact]
gap: 0.01
