"""The tolerances of LP and MIP solvers, for models whose rows and costs are scaled to about 1.

They steer a search. A bound that is computed from prices holds whatever they are.
"""

INTEGRALITY = 1e-6
"""A value this near to a whole number stands for it. Solvers miss their rows by a tenth of it."""

MIP_FEASIBILITY = 1e-7
"""By how much a MIP solver may miss a row. Asked for less, HiGHS can cut off the optimum."""

NEGLIGIBLE_WEIGHT = 1e-9
"""A variable of a master at or below this is not in use: degenerate pivots leave such crumbs."""

REDUCED_COST = 1e-9
"""A column must gain this much to enter a master. A smaller gain is below the smallest gap."""

FINEST_REDUCED_COST = 1e-10
"""The least gain for which a simplex method pivots. HiGHS takes no smaller setting."""

SMALLEST_COEFFICIENT, LARGEST_COEFFICIENT = 1e-5, 1e3
"""The range of a MIP's coefficients. On wider ones, the back ends have returned wrong bounds."""

LOST_COEFFICIENT = MIP_FEASIBILITY
"""A MIP solver may take a coefficient this small for 0, in its presolve or when it scales a row."""
