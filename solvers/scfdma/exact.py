"""The optimum, with proof."""

import numpy as np

from ..core.problem import NoOptions
from ..core.progress import Progress
from .branch_and_price import branch_and_price
from .instance import Instance
from .negotiation import negotiate
from .planner import Planner


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    progress.prove(0.0)
    with progress.phase("setup"):
        planner = Planner.prepare(instance, progress.budget)
    if planner is None:
        return
    prices = np.zeros(planner.cells)
    plans, bound = planner.relaxation(prices, progress)
    progress.prove(planner.round_up(bound) * planner.unit_w)
    for growth in (2.0, 1.3, 1.1):
        if progress.done:
            return
        plans += negotiate(planner, progress, prices, growth)
    if not progress.done:
        branch_and_price(planner, progress, plans, prices)
