"""Cell prices by the subgradient method. With thousands of cells it outruns any master LP."""

import math

import numpy as np

from ..core.progress import Progress
from .planner import Plan, Planner

_STATES = 512
_DEFLECTION = 0.4
"""The part of the last direction that is kept, against zigzags."""
_PATIENCE = 6
_SHRINK = 0.66
_LONGEST_IDLE = 36
"""Steps without a better bound, after which the prices are taken to be as good as any."""


class Ascent:
    """Raises the Lagrangian bound, by Polyak's steps towards the cost of the best schedule."""

    def __init__(self, planner: Planner, progress: Progress) -> None:
        self._planner = planner
        self._progress = progress
        self.prices = np.zeros(planner.cells)
        """Those of the best bound."""
        self.plans: list[Plan] = []
        """The users' cheapest at `prices`."""
        self._bound = -math.inf
        self._trial = self.prices
        self._direction = np.zeros(planner.cells)
        self._pace = 1.0
        self._idle_steps = 0

    def climb(self, steps: int) -> None:
        planner, progress = self._planner, self._progress
        for _ in range(steps):
            if progress.done or self._idle_steps > _LONGEST_IDLE:
                return
            if self.plans:
                self._move()
            plans, bound = planner.relaxation(self._trial, progress, max_states=_STATES)
            progress.count("iterations")
            planner.prove(bound, progress)
            if len(plans) < planner.users:
                return
            load = planner.load(plans)
            if load.max() <= 1:
                planner.offer(plans, progress)
            self._direction = _DEFLECTION * self._direction + (1 - _DEFLECTION) * (load - 1)
            self._idle_steps += 1
            if bound > self._bound:
                self._bound, self.prices, self.plans = bound, self._trial, plans
                self._idle_steps = 0
            elif self._idle_steps % _PATIENCE == 0:
                self._pace *= _SHRINK

    def _move(self) -> None:
        # Without a schedule, aim past the cost of any: reaching that proves that there is none.
        target = min(self._progress.value / self._planner.unit_w, 2 * self._planner.ceiling)
        direction = np.where(self._trial > 0, self._direction, np.maximum(self._direction, 0))
        step = self._pace * (target - self._bound) / max(float(direction @ direction), 1.0)
        self._trial = np.maximum(self._trial + step * direction, 0)
