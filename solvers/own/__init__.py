"""What users bring: solvers, metrics, draws and whole problems, made of the core's own parts."""
