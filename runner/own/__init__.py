"""Users' solvers, metrics, draws and problems: found, named by their content, and loaded."""
