"""A paper's figures, tables and claims, each beside ours."""
