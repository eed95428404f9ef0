"""Prices for a crowded band, from a relaxation that pools each subcarrier over all slots.

Asking only that a subcarrier be used at most once per slot on average leaves a master of few rows.
It finds at once what subgradient steps take hundreds to see: that cells are scarce, or that all
wide blocks need the middle of the band. Its duals are cell prices, so its bounds are Lagrangian.

Invariant: the prices are never negative, and each bound is `Planner.relaxation` at them, with every
cell counted on its own. The pooled master only chooses prices, so its value is never reported.
"""

import numpy as np

from ....channel.arrays import Floats
from ...core.progress import Progress
from ...engines.column_generation import Pricing, generate_columns
from ...engines.master import Column, Master
from ...engines.stabilisation import Smoothing
from .planner import Plan, Planner

_SMOOTHING = 0.6
_STATES = 64
_CLOSE_ENOUGH = 3e-3
"""Of the master's value. Prices for each cell follow, so finer ones here would be wasted."""
_CROWDED = 1e-2
"""Unless the bound could rise by this part of itself, the band is not crowded."""
_MOST_ITERATIONS = 80


def pooled_prices(planner: Planner, progress: Progress, plans: list[Plan]) -> Floats:
    """Cell prices that are the same in every slot. Their bound is reported on the way."""
    users, slots, subcarriers = planner.users, planner.instance.slots, planner.instance.subcarriers

    def column(plan: Plan) -> Column[Plan]:
        used, times = np.unique(plan.cells % subcarriers, return_counts=True)
        return Column(plan, plan.cost, np.append(plan.user, users + used), np.append(1.0, times))

    def cell_prices(duals: Floats) -> Floats:
        return np.tile(-duals[users:], slots)

    def price(duals: Floats) -> Pricing[Plan]:
        plans, bound = planner.relaxation(cell_prices(duals), progress, max_states=_STATES)
        return Pricing([column(plan) for plan in plans], bound)

    counts = [users, subcarriers]
    master: Master[Plan] = Master(np.repeat([1, -np.inf], counts), np.repeat([1, slots], counts))
    master.add_auxiliary(np.arange(users), 1.0, 2 * planner.costs.ceiling)
    master.add(map(column, plans))
    smoothing = Smoothing(_SMOOTHING, np.zeros(users + subcarriers))
    unpriced_w, unit_w = progress.bound, planner.costs.unit_w
    for count, iteration in enumerate(generate_columns(master, price, progress, smoothing), 1):
        planner.costs.prove(iteration.bound, progress)
        if iteration.solution.value * unit_w <= unpriced_w * (1 + _CROWDED):
            return np.zeros(planner.cells)
        settled = iteration.solution.value <= iteration.bound * (1 + _CLOSE_ENOUGH)
        if settled or progress.done or count == _MOST_ITERATIONS:
            break
    return cell_prices(smoothing.centre)
