"""Optimisation machinery that the problems share: kernels, LP, MIP, columns and trees."""
