"""The runner's own costs, and what it survives."""
