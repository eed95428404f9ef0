"""The fast heuristic: an auction whose prices are rounded several times. It proves nothing."""

from ...core.problem import NoOptions
from ...core.progress import Progress
from ..instance import Instance
from ..solution import Solution
from .heuristic import search
from .market import is_large, open_market
from .model import Model, build_model

_DIVES = 2


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    model = build_model(instance)
    if not model.menu.demand_units.any():
        progress.offer(0.0, Solution(assignments=()))
    elif not model.plainly_infeasible:
        if instance.user_power_w is None or not is_large(model):
            search(model, progress)
        if progress.solution is None and not progress.done:
            _trade(model, progress)


def _trade(model: Model, progress: Progress) -> None:
    """Tight limits take finer prices, and a dive."""
    trading = open_market(model, progress, proves=False)
    if progress.solution is None:
        for _ in trading.surveys(_DIVES):
            if progress.solution is not None:
                return
