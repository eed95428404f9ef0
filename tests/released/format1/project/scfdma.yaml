problem: scfdma
scenario: {users: 2, subcarriers: 4, slots: 2, extra_gain_db: 90}
sweep: {demand_bits: [50, 80]}
samples: 2
solvers: [exact, greedy, rme, {name: "mine.py:schedule", sweep: {spare: [0, 1]}}]
