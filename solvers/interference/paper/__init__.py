"""The published methods, and the usual baselines."""
