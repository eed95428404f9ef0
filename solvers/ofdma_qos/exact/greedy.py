"""The fast heuristic: an auction whose prices are rounded several times. It proves nothing."""

from ...core.problem import NoOptions
from ...core.progress import Progress
from ...engines.market import Trading
from ..instance import Instance
from ..solution import Solution
from .heuristic import search
from .market import SubchannelMarket
from .model import build_model

_DIVES = 2


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    model = build_model(instance)
    if not model.menu.demand_units.any():
        progress.offer(0.0, Solution(assignments=()))
    elif not model.plainly_infeasible:
        search(model, progress)
        if progress.solution is None and not progress.done:
            # Tight limits take finer prices, and a dive.
            market = SubchannelMarket(model, progress)
            for _ in Trading(market, market.first_prices(), progress, proves=False).surveys(_DIVES):
                if progress.solution is not None:
                    return
