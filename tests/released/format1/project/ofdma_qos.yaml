instances: [qos_single_precision.json]
solvers: [exact, greedy]
gap: 0
