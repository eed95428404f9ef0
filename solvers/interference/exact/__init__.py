"""Our methods, `exact` and `greedy`, with their kernels."""
