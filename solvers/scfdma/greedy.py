"""A fast schedule by negotiation, with no bound."""

import numpy as np

from ..core.problem import NoOptions
from ..core.progress import Progress
from .instance import Instance
from .negotiation import negotiate
from .planner import Planner

_GROWTHS = (1.6, 1.15)
"""The slower attempt is for instances so crowded that the first finds no schedule."""


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    planner = Planner.prepare(instance, progress.budget)
    if planner is None:
        return
    for growth in _GROWTHS:
        negotiate(planner, progress, np.zeros(planner.cells), growth)
        if progress.solution is not None:
            return
