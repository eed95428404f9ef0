"""Ways to calm the duals of column generation. Any one of them fits the same loop."""

import math

import numpy as np

from ...channel.arrays import Floats, Ints
from .master import Master, MasterSolution
from .tolerances import NEGLIGIBLE_WEIGHT

_WALL_CAPACITY = 1e3
"""Walls give way under this much weight, so a box with no feasible duals still has an optimum."""


class Stabiliser:
    """No stabilisation: pricing sees the master's duals as they are."""

    def prices(self, solution: MasterSolution) -> Floats:
        """Where to price next."""
        return solution.duals

    def update(self, solution: MasterSolution, prices: Floats, bound: float, added: bool) -> bool:
        """Learn from a round. Returns whether stabilisation may have hidden a useful column."""
        return False


class Smoothing(Stabiliser):
    """Wentges' smoothing: price between the master's duals and those of the best bound."""

    def __init__(self, weight: float, centre: Floats | None = None) -> None:
        self._weight = weight
        self._centre = centre
        self._best_bound = -math.inf
        self._misses = 0

    @property
    def centre(self) -> Floats:
        """The prices of the best bound so far, or those given at the start."""
        if self._centre is None:
            raise ValueError("there is no centre before the first bound")
        return self._centre

    def prices(self, solution: MasterSolution) -> Floats:
        # Each round without a column moves the prices towards the master's, and at last onto them.
        weight = 1 - (self._misses + 1) * (1 - self._weight)
        if self._centre is None or weight <= 0:
            return solution.duals
        return weight * self._centre + (1 - weight) * solution.duals

    def update(self, solution: MasterSolution, prices: Floats, bound: float, added: bool) -> bool:
        if bound > self._best_bound:
            self._best_bound, self._centre = bound, prices
        self._misses = 0 if added else self._misses + 1
        return prices is not solution.duals


class BoxStep(Stabiliser):
    """Confines the duals of some rows to a box, whose centre moves to each wall that is hit."""

    def __init__(self, master: Master, rows: Ints, half_width: float) -> None:
        self._master = master
        self._upper_walls = master.add_auxiliary(rows, 1.0, half_width, _WALL_CAPACITY)
        self._lower_walls = master.add_auxiliary(rows, -1.0, half_width, _WALL_CAPACITY)
        self.reset(half_width)

    def reset(self, half_width: float) -> None:
        """Start again around zero."""
        self._half_width = half_width
        self._move_to(np.zeros(self._upper_walls.size))

    def update(self, solution: MasterSolution, prices: Floats, bound: float, added: bool) -> bool:
        up = solution.auxiliary[self._upper_walls] > NEGLIGIBLE_WEIGHT
        down = solution.auxiliary[self._lower_walls] > NEGLIGIBLE_WEIGHT
        self._move_to(self._centre + self._half_width * (up.astype(np.float64) - down))
        return bool(up.any() or down.any())

    def _move_to(self, centre: Floats) -> None:
        self._centre = centre
        self._master.set_auxiliary_costs(self._upper_walls, self._half_width + centre)
        self._master.set_auxiliary_costs(self._lower_walls, self._half_width - centre)
