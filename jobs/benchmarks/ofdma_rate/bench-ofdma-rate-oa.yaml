name: bench-ofdma-rate-oa
description: Times exact against outer approximation where pre-processing mostly fails.
problem: ofdma_rate
seed: 1
scenario: {users: 10, demand_ratio: 0.99}
drops: 10
solvers: [exact, preprocess, oa]
time_limit_s: 20
gap: 0.001
