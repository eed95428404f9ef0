name: bench-stdma-speed
description: Time and memory to a proven optimum in whole slots at 32, 100 and 150 links.
problem: stdma
seed: 1
sweep:
  links: [32, 100, 150]
drops: 40
solvers: [exact]
time_limit_s: 30
gap: 0
