name: bench-ratios-interference
description: exact against the best published method, to that paper's 0.01 bit/s/Hz.
problem: interference
scenario: {noise_w: 0.01}
cases:
  10_links: {links: 10}
  20_links: {links: 20}
solvers:
  - exact
  - {name: mmp, queue_mb: 6000}
seed: 7
samples: 21
time_limit_s: 40
gap: 0
absolute_gap: 0.01
