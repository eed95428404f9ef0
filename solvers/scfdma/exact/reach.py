"""The most share that a budget can buy, on a grid of costs: the knapsack's sharpest bound.

Costs are rounded down to the grid, so the table never promises too little. Shares are exact, so
following it gives a feasible choice.
"""

import math

import numpy as np

from ....channel.arrays import Floats, Ints
from ...engines.kernel import kernel
from .blocks import ENOUGH
from .fronts import Fronts

_LEAST_BUDGET = 1e-300
"""Keeps the grid's density finite where the best choice is free."""


@kernel
def fill_reach(fronts: Fronts, order: Ints, budget: float, reach: Floats) -> float:
    """Set reach[s, c] to the most share that c steps of cost buy in the slots order[s:].

    Returns the grid's density in steps per unit: a power of two, so whole costs stay on the grid.
    """
    budget = max(budget, _LEAST_BUDGET)
    density = 2.0 ** math.floor(math.log2((reach.shape[1] - 1) / budget))
    size = min(int(budget * density) + 1, reach.shape[1])
    reach[order.size].fill(0.0)
    for stage in range(order.size - 1, -1, -1):
        row, later, slot = reach[stage], reach[stage + 1], order[stage]
        row.fill(-np.inf)
        last_steps = size
        for option in range(fronts.start[slot], fronts.start[slot + 1]):
            if fronts.cost[option] * density < last_steps:
                last_steps = int(fronts.cost[option] * density)
                target, share = row[last_steps:size], fronts.share[option]
                for left in range(target.size):
                    more = later[left] + share
                    target[left] = more if more > target[left] else target[left]
    return density


@kernel
def follow_reach(fronts: Fronts, order: Ints, reach: Floats, density: float, choice: Ints) -> bool:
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
