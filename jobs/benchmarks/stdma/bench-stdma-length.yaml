name: bench-stdma-length
description: The mean optimal length in whole slots at 18 links, against the paper's Table II.
problem: stdma
seed: 1
scenario: {links: 18}
drops: 10000 # The paper has 1,000, whose mean is uncertain by half a slot.
solvers: [exact]
time_limit_s: 30
gap: 0
