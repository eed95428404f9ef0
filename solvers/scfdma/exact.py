"""The optimum, with proof. Cheap steps come first, since they settle most instances.

1. The users' own least powers add up to a bound, and negotiation finds a schedule.
2. Subgradient steps raise the bound, and slower negotiations start from their prices.
3. Branch and price closes what remains, or proves that there is no schedule.
"""

from ..core.problem import NoOptions
from ..core.progress import Progress
from .ascent import Ascent
from .branch_and_price import branch_and_price
from .instance import Instance
from .negotiation import negotiate
from .planner import Plan, Planner

_ROUNDS = ((1, 2.0), (0, 1.3), (12, 1.2), (25, 1.1), (50, 1.05), (100, 1.1))
"""Subgradient steps, and the growth of the negotiation that follows them."""
_CELLS_PER_STEP = 4
"""The master LP is the better way to prices when cells are few, so they limit the steps."""


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    progress.prove(0.0)
    with progress.phase("setup"):
        planner = Planner.prepare(instance, progress.budget)
    if planner is None:
        return
    ascent = Ascent(planner, progress)
    plans: list[Plan] = []
    for steps, growth in _ROUNDS:
        if steps > max(planner.cells // _CELLS_PER_STEP, 1):
            break
        with progress.phase("ascent"):
            ascent.climb(steps)
        if progress.done:
            return
        with progress.phase("negotiation"):
            plans += negotiate(planner, progress, ascent.prices, growth)
    if not progress.done:
        branch_and_price(planner, progress, plans + ascent.plans, ascent.prices)
