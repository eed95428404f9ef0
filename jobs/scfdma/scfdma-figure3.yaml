name: scfdma-figure3
description: Zhao et al., Figure 3, time against gap over the fading samples at 20 x 20 x 40
problem: scfdma
seed: 1
# The instances of the case 20x20x40 of scfdma-table6. Each solve of ip takes about 2 GB.
scenario:
  users: 20
  subcarriers: 20
  slots: 40
  demand_bits: {uniform: [1000, 3000]}
  extra_gain_db: 60
samples: 10
solvers: [{name: ip, backend: cp_sat}, scg, ecg]
time_limit_s: 60
gap: 0.01
figures:
  - name: scfdma-figure3
    kind: scatter
    x: seconds
    y: gap
    xscale: log
    names: {ip: IP, scg: SCG, ecg: ECG}
