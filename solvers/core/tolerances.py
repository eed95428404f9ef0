"""The tolerances on which results rest: what counts as feasible, as equal and as closed.

There is one feasible set, the checker's. Where its slack decides a discrete choice, such as a mode,
a group or a count, solvers decide it by the same `LEAST` and `MOST`. Continuous quantities keep to
the exact constraints wherever those can be met.

The tolerances that only steer a search are in `engines.tolerances`.
"""

import sys
from typing import Any

FEASIBILITY = 1e-6
"""Relative slack that checkers allow, so that answers in single precision or from a MIP pass."""

LEAST, MOST = 1 - FEASIBILITY, 1 + FEASIBILITY
"""The share of a demand that meets it, and the share of a limit that keeps it."""

SMALLEST_GAP = 1e-9
"""A smaller requested gap, 0 included, is read as this one: floating point proves no more."""

ROUNDING = 1e-12
"""Relative error of a sum of terms of one sign: thousands of them, each off in its last digit."""

MAGNIFIED_ROUNDING = 100 * ROUNDING
"""The same after a step that magnifies it: the exponential of a rate, or a difference of sums."""

TERM_ROUNDING = 2 * sys.float_info.epsilon
"""Error that one term adds to a sum, relative to the terms' sizes. For sums that cancel."""

CANCELLATION = 1e-15
"""Error of a Lagrangian bound, for each unit of the prices that cancel in it: a few last digits."""

CERTIFIED = 1e-6
"""A certificate proves a bound if it comes this near, relatively. Its verifier rounds safely."""


def leeway(value: Any) -> Any:
    """By how much a solution of this value may pass a bound. Nothing is relative to 0."""
    return FEASIBILITY * abs(value) + ROUNDING * (value == 0)
