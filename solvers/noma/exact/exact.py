"""Branch and price on who sits where. For given seats, the power is convex in the rates."""

import numpy as np

from ...core.problem import NoOptions
from ...core.progress import Progress
from ...core.tolerances import ROUNDING
from ..instance import Instance
from .incumbent import Incumbent
from .model import Model
from .search import search


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    incumbent = Incumbent(instance, progress)
    if not incumbent.start():
        progress.prove_infeasible()
        return
    progress.prove(_power_apart_w(incumbent.model) * (1 - ROUNDING))
    search(incumbent, progress)


def _power_apart_w(model: Model) -> float:
    """The power if each user had the band alone: a bound that is there before any search."""
    noise_w = np.sort(model.noise_w, axis=0)
    floor = np.log(noise_w) - np.log(noise_w[0])
    count = np.arange(1, len(floor) + 1)[:, None]
    level = ((model.demand + floor.cumsum(axis=0)) / count).min(axis=0)
    wet = floor < level
    return float(noise_w[wet] @ np.expm1((level - floor)[wet]))
