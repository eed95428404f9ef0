name: noma-table1
description: The optimal allocation at the printed thresholds (Wei et al., Table I).
# The paper prints the thresholds of the chosen seats only, so all others are 0.
instances: table1.json
solvers: [exact]
gap: 0
metrics: [seats]
tables:
  - name: noma-table1
    rows: []
    columns: item
    value: [subcarrier, user, threshold, rate_bps_hz, power_dbm, cancels]
    names: {threshold: Outage threshold, cancels: Performs SIC}
    digits: 4
    width_in: 7.16
