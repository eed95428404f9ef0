problem: noma
seed: 3
scenario: {users: 3, subcarriers: 2, fading: {model: rician, k_db: 3}}
cases: {noma: {}, oma: {access: oma}}
solvers: [exact, {name: greedy, effort: 5}, random_pairing]
