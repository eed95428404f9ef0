instances: [stdma_full_power.json]
solvers: [exact, idgs]
gap: 0
