"""Cell prices by the subgradient method. With thousands of cells it outruns any master LP."""

import math

import numpy as np

from ....channel.arrays import Floats
from ...core.progress import Progress
from .planner import Plan, Planner

_STEERING_STATES, _PROVING_STATES = 64, 2048
"""Rough pricing finds the way. Careful pricing at the best prices then gives a sharper bound."""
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
        self._value = -math.inf
        """The Lagrangian at `prices` by rough pricing: an estimate from above, and no bound."""
        self._trial = prices
        self._direction = np.zeros(planner.cells)
        self._aim = _FIRST_AIM
        """The rise that a step is sized for, relative to the bound."""
        self._idle_steps = 0

    def climb(self, steps: int) -> None:
        """Take up to so many steps, and report the bound of the best prices."""
        progress, costs = self._progress, self._planner.costs
        unproven = False
        for _ in range(steps):
            if progress.done or self._idle_steps >= _LONGEST_IDLE:
                break
            if self._step():
                unproven = not progress.closes(costs.rounded_w(self._value))
                if not unproven:
                    self._prove()
        if unproven:
            self._prove()

    def _step(self) -> bool:
        """Returns whether the new prices are the best so far."""
        planner, progress = self._planner, self._progress
        if self.plans:
            self._move()
        plans, bound = planner.relaxation(self._trial, progress, max_states=_STEERING_STATES)
        progress.count("iterations")
        planner.costs.prove(bound, progress)
        if not plans:
            return False
        excess = planner.load(plans) - 1
        if excess.max() <= 0:
            planner.offer(plans, progress)
        self._direction = _DEFLECTION * self._direction + (1 - _DEFLECTION) * excess
        value = sum(plan.cost for plan in plans) + float(excess @ self._trial)
        if value > self._value:
            self._value, self.prices, self.plans = value, self._trial, plans
            self._aim, self._idle_steps = _GROW * self._aim, 0
            return True
        self._idle_steps += 1
        if self._idle_steps % _PATIENCE == 0:
            self._aim *= _SHRINK
        return False

    def _prove(self) -> None:
        planner, progress = self._planner, self._progress
        if not progress.done:
            _, bound = planner.relaxation(self.prices, progress, max_states=_PROVING_STATES)
            planner.costs.prove(bound, progress)

    def _move(self) -> None:
        scale = max(self._value, 1.0)
        gap = self._progress.value / self._planner.costs.unit_w - self._value
        self._aim = min(self._aim, max(gap, 0.0) / scale)
        direction = np.where(self._trial > 0, self._direction, np.maximum(self._direction, 0))
        step = self._aim * scale / max(float(direction @ direction), 1.0)
        self._trial = np.maximum(self._trial + step * direction, 0)
