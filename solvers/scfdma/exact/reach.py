"""The most share that a budget can buy, on a grid of costs: the knapsack's sharpest bound.

Costs are rounded down to the grid, so the table never promises too little. Shares are exact, so
following it gives a feasible choice.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ....channel.arrays import Ints
from ...engines.kernel import kernel
from .blocks import ENOUGH
from .fronts import Fronts

Table = NDArray[np.floating]
"""Stage × cost. Only a table in double precision may be used for a bound."""

_LEAST_BUDGET = 1e-300
"""Keeps the grid's density finite where the best choice is free."""


@kernel
def grid_density(budget: float, points: int) -> float:
    """Steps per unit that fit the budget: a power of two, so whole costs stay on the grid."""
    return 2.0 ** math.floor(math.log2((points - 1) / max(budget, _LEAST_BUDGET)))


@kernel
def fill_reach(fronts: Fronts, order: Ints, budget: float, density: float, reach: Table) -> None:
    """Set reach[s, c] to the most share that c steps of cost buy in the slots order[s:]."""
    size = min(int(max(budget, _LEAST_BUDGET) * density) + 1, reach.shape[1])
    reach[order.size].fill(0.0)
    for stage in range(order.size - 1, -1, -1):
        row, later, slot = reach[stage], reach[stage + 1], order[stage]
        row.fill(-np.inf)
        last_steps = size
        for option in range(fronts.start[slot], fronts.start[slot + 1]):
            if fronts.cost[option] * density < last_steps:
                last_steps = int(fronts.cost[option] * density)
                shift, share = np.uint64(last_steps), reach.dtype.type(fronts.share[option])
                for left in range(np.uint64(size - last_steps)):
                    more = later[left] + share
                    row[left + shift] = more if more > row[left + shift] else row[left + shift]


@kernel
def follow_reach(fronts: Fronts, order: Ints, reach: Table, density: float, choice: Ints) -> bool:
    """Write the choice that is enough for the fewest steps. Returns whether there is one."""
    left = 0
    while reach[0, left] < ENOUGH:
        left += 1
        if left == reach.shape[1]:
            return False
    for stage in range(order.size):
        slot, most, spent = order[stage], -np.inf, 0
        for option in range(fronts.start[slot], fronts.start[slot + 1]):
            if fronts.cost[option] * density < left + 1:
                steps = int(fronts.cost[option] * density)
                share = reach[stage + 1, left - steps] + fronts.share[option]
                if share > most:
                    most, spent, choice[slot] = share, steps, option
        left -= spent
    return True
