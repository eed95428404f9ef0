"""The optimum, with proof. Cheap steps come first, since they settle most instances.

1. The users' own least powers add up to a bound, and negotiation finds a schedule.
2. A market prices the cells, and the cliques that its mixtures violate. Dives and ever slower
   negotiations start from those prices.
3. Branch and price closes what remains, or proves that there is no schedule.
"""

import numpy as np

from ....channel.arrays import Floats
from ...core.problem import NoOptions
from ...core.progress import Progress
from ...engines.market import Trading
from ..instance import Instance
from .branch_and_price import branch_and_price
from .market import CellMarket
from .negotiation import Manner, negotiate
from .planner import Plan, Planner

_FIRST_MANNERS = (Manner(1.8, 1.0), Manner(1.2, 0.3))
_QUICK_MANNER = Manner(1.15, 2.0)
_SLOW_MANNERS = (Manner(1.06, 1.0, 0.1), Manner(1.03, 0.6, 0.3))
_MARKUP = 1.5
"""On the market's prices, for a negotiation. Whole plans fit together less well than mixtures."""
_QUICK_SURVEYS, _PLAIN_SURVEYS = 2, 6
"""After the first so many comes the quick negotiation, and after the second come cliques."""
_FEWEST_CELLS = 90
"""With fewer, the master LP of the tree finds prices as soon as the market does."""
_CELLS_PER_DIVE = 40


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    progress.prove_plainly(0.0)
    with progress.phase("setup"):
        planner = Planner.prepare(instance, progress.budget)
        if planner is None:
            return
        prices = np.zeros(planner.cells)
        plans, bound = planner.relaxation(prices, progress, step=progress.proof.root)
        planner.costs.prove(bound, progress)
    if not planner.users:
        planner.offer([], progress)
    for manner in _FIRST_MANNERS:
        plans += negotiate(planner, progress, prices, manner)

    if not progress.done and planner.users > 1 and planner.cells >= _FEWEST_CELLS:
        traded, prices = _trade(planner, progress)
        plans += traded
    if not progress.done:
        branch_and_price(planner, progress, plans, prices)


def _trade(planner: Planner, progress: Progress) -> tuple[list[Plan], Floats]:
    """The market's last plans, and its best cell prices without cliques.

    In a band that is almost full, dives may never part the users. So slow negotiations take turns
    with them, until a dive has found the best schedule.
    """
    market, prices = CellMarket(planner, progress), np.zeros(planner.cells)
    trading = Trading(market, prices, progress)
    negotiated, dives = progress.value, -1
    for surveys, _ in enumerate(trading.surveys(planner.cells // _CELLS_PER_DIVE), 1):
        if surveys <= _PLAIN_SURVEYS:
            prices = trading.prices
        manners = [_QUICK_MANNER] if surveys == _QUICK_SURVEYS else []
        if surveys >= _PLAIN_SURVEYS:
            market.separate(trading)
            if trading.dives > dives:
                manners, dives = _SLOW_MANNERS[: trading.dives + 1], trading.dives
        for manner in manners if progress.value == negotiated else ():
            negotiate(planner, progress, _MARKUP * prices, manner)
            negotiated = progress.value
    return market.plans(trading.bundle.columns), prices
