"""The fast heuristic: an auction whose prices are rounded several times. It proves nothing."""

from ...core.problem import NoOptions
from ...core.progress import Progress
from ..instance import Instance
from ..solution import Solution
from .heuristic import search
from .model import build_model


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    model = build_model(instance)
    if not model.menu.demand_units.any():
        progress.offer(0.0, Solution(assignments=()))
    elif not model.plainly_infeasible:
        search(model, progress)
