"""Users' own solvers: finding their code, naming it by its content, and loading it."""
