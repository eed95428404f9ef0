"""Branch and price on who sits where. For given seats, the power is convex in the rates."""

import math

import numpy as np

from ....channel.arrays import Floats
from ...core.problem import NoOptions
from ...core.progress import Progress
from ...core.tolerances import ROUNDING
from ..instance import Instance
from .incumbent import Incumbent
from .matching import crowd
from .model import Model
from .search import search


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    incumbent = Incumbent(instance, progress)
    if not incumbent.start():
        progress.prove_infeasible()
        if progress.proof:
            progress.proof.root.price(math.inf, crowd=crowd(incumbent.model))
        return
    bound_w, prices_w = _power_apart_w(incumbent.model)
    progress.prove(bound_w)
    progress.proof.root.price(bound_w, demand=prices_w)
    search(incumbent, progress)


def _power_apart_w(model: Model) -> tuple[float, Floats]:
    """The power if each user had the band alone, a bound before any search, and its prices."""
    noise_w = np.sort(model.noise_w, axis=0)
    floor = np.log(noise_w) - np.log(noise_w[0])
    count = np.arange(1, len(floor) + 1)[:, None]
    level = ((model.demand + floor.cumsum(axis=0)) / count).min(axis=0)
    wet = floor < level
    power_w = float(noise_w[wet] @ np.expm1((level - floor)[wet]))
    with np.errstate(over="ignore"):
        return power_w * (1 - ROUNDING), noise_w[0] * np.exp(level) * model.demand
