name: bench-stdma-colouring
description: DIMACS colouring graphs, and graphs with demands, stated as link conflicts.
problem: stdma
seed: 1
cases:
  myciel3: {graph: {model: mycielski, order: 3}}
  myciel4: {graph: {model: mycielski, order: 4}}
  myciel5: {graph: {model: mycielski, order: 5}}
  queen5_5: {graph: {model: queen, size: 5}}
  queen6_6: {graph: {model: queen, size: 6}}
  queen7_7: {graph: {model: queen, size: 7}}
  queen8_8: {graph: {model: queen, size: 8}}
  queen9_9: {graph: {model: queen, size: 9}}
  myciel3-tenfold: {graph: {model: mycielski, order: 3}, demand_slots: 10}
  myciel5-demands: {graph: {model: mycielski, order: 5}, demand_slots: {one_of: [1, 2, 3, 4, 5]}}
  queen8_8-demands: {graph: {model: queen, size: 8}, demand_slots: {one_of: [1, 2, 3, 4, 5]}}
  geometric120-demands:
    graph: {model: geometric, vertices: 120}
    demand_slots: {one_of: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]}
solvers: [exact]
time_limit_s: 60
gap: 0
