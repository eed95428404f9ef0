"""A fast schedule by negotiation, with no bound."""

import numpy as np

from ...core.problem import NoOptions
from ...core.progress import Progress
from ..instance import Instance
from .negotiation import Manner, negotiate
from .planner import Planner

_MANNERS = (Manner(1.6, 1.0), Manner(1.12, 0.2, 0.1), Manner(1.12, 2.0))
"""The slower attempts are for instances so crowded that the first finds no schedule."""


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    planner = Planner.prepare(instance, progress.budget)
    if planner is None:
        return
    for manner in _MANNERS:
        negotiate(planner, progress, np.zeros(planner.cells), manner)
        if progress.solution is not None:
            return
