"""The optimum, with proof. Cheap steps come first, since they settle most instances.

1. The users' own least powers add up to a bound, and negotiation finds a schedule.
2. Cell prices raise the bound: first one for each subcarrier, then one for each cell. Ever slower
   negotiations start from them.
3. Branch and price closes what remains, or proves that there is no schedule.
"""

import numpy as np

from ...core.problem import NoOptions
from ...core.progress import Progress
from ..instance import Instance
from .ascent import Ascent
from .branch_and_price import branch_and_price
from .negotiation import Manner, negotiate
from .planner import Planner
from .pooling import pooled_prices

_FIRST_MANNER = Manner(1.8, 1.0)
_ROUNDS = (
    (0, Manner(1.2, 0.3)),
    (15, Manner(1.15, 2.0)),
    (40, Manner(1.08, 0.3, 0.2)),
    (60, Manner(1.06, 1.0, 0.1)),
    (100, Manner(1.04, 0.2, 0.1)),
)
"""Subgradient steps, and the manner of the negotiation that follows them."""
_CELLS_PER_STEP = 6
"""With few cells the master LP finds prices sooner, so the longer rounds are left out."""


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    progress.prove(0.0)
    with progress.phase("setup"):
        planner = Planner.prepare(instance, progress.budget)
        if planner is None:
            return
        prices = np.zeros(planner.cells)
        plans, bound = planner.relaxation(prices, progress)
        planner.costs.prove(bound, progress)
    plans += negotiate(planner, progress, prices, _FIRST_MANNER)
    if progress.done:
        return

    ascent = Ascent(planner, progress, pooled_prices(planner, progress, plans))
    for steps, manner in _ROUNDS:
        if steps * _CELLS_PER_STEP <= planner.cells:
            with progress.phase("ascent"):
                ascent.climb(steps)
            plans += negotiate(planner, progress, ascent.prices, manner)
    if not progress.done:
        branch_and_price(planner, progress, plans + ascent.plans, ascent.prices)
