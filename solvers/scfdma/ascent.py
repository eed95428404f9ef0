"""Cell prices by the subgradient method. With thousands of cells it outruns any master LP."""

import math

import numpy as np

from ...channel.arrays import Floats
from ..core.progress import Progress
from .planner import Plan, Planner

_STATES = 512
_DEFLECTION = 0.4
"""The part of the last direction that is kept, against zigzags."""
_FIRST_AIM = 0.05
_GROW, _SHRINK = 1.2, 0.6
_PATIENCE = 5
_LONGEST_IDLE = 40
"""Steps without a better bound, after which the prices are taken to be as good as any."""


class Ascent:
    """Raises the Lagrangian bound by Polyak's steps, which aim higher while they succeed."""

    def __init__(self, planner: Planner, progress: Progress, prices: Floats) -> None:
        self._planner = planner
        self._progress = progress
        self.prices = prices
        """Those of the best bound."""
        self.plans: list[Plan] = []
        """The users' cheapest at `prices`."""
        self._bound = -math.inf
        self._trial = prices
        self._direction = np.zeros(planner.cells)
        self._aim = _FIRST_AIM
        """The rise that a step is sized for, relative to the bound."""
        self._idle_steps = 0

    def climb(self, steps: int) -> None:
        planner, progress = self._planner, self._progress
        for _ in range(steps):
            if progress.done or self._idle_steps >= _LONGEST_IDLE:
                return
            if self.plans:
                self._move()
            plans, bound = planner.relaxation(self._trial, progress, max_states=_STATES)
            progress.count("iterations")
            planner.costs.prove(bound, progress)
            if not plans:
                return
            load = planner.load(plans)
            if load.max() <= 1:
                planner.offer(plans, progress)
            self._direction = _DEFLECTION * self._direction + (1 - _DEFLECTION) * (load - 1)
            self._idle_steps += 1
            if bound > self._bound:
                self._bound, self.prices, self.plans = bound, self._trial, plans
                self._aim, self._idle_steps = _GROW * self._aim, 0
            elif self._idle_steps % _PATIENCE == 0:
                self._aim *= _SHRINK

    def _move(self) -> None:
        scale = max(self._bound, 1.0)
        gap = self._progress.value / self._planner.costs.unit_w - self._bound
        self._aim = min(self._aim, gap / scale)
        direction = np.where(self._trial > 0, self._direction, np.maximum(self._direction, 0))
        step = self._aim * scale / max(float(direction @ direction), 1.0)
        self._trial = np.maximum(self._trial + step * direction, 0)
