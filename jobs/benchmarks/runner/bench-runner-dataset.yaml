name: bench-runner-dataset
description: 100,000 small instances with their optima, to be exported as one data set
problem: ofdma_rate
scenario: {users: 3, subcarriers: 8, channel: cell, demand_ratio: 0.3}
drops: 1000
samples: 100
