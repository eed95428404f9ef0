"""The tolerances that decide what counts as feasible, as equal and as closed."""

FEASIBILITY = 1e-6
"""Relative slack that checkers allow. Solvers, and their bounds, keep to the exact constraints."""

ROUNDING = 1e-12
"""Relative difference that summing in another order can make."""

SMALLEST_GAP = 1e-9
"""A smaller requested gap, 0 included, is read as this one: floating point proves no more."""
