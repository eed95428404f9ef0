problem: ofdma_rate
scenario:
  demand_ratio: 0.5
  measured: {file: rssi.csv, axes: [user, subcarrier], unit: dbm, transmit_power_dbm: 0}
solvers: [exact, greedy]
