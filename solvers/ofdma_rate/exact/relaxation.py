"""Minimises the smoothed dual by damped Newton steps, at a falling temperature.

There are only two prices a user, so a step costs little more than a look at every subcarrier. A
general LP or conic solver would carry variables for each pair of user and subcarrier.
"""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats
from ...core.problem import Declined
from ...core.progress import Progress
from ...engines.stall import Stall
from ..system import System
from ..water_filling import Capacity, meet_demand
from .dual import evaluate, new_point
from .newton import newton_step
from .region import Region

_MAX_PAIRS = 20_000_000
_MAX_USERS = 2000
_LEAST_POWER_PRICE = 1e-250
"""Water levels are divided by it, and must stay finite."""

_FIRST_TEMPERATURE = 0.05
"""As a share of the value of a subcarrier."""
_COOLING, _PROBE = 0.25, 0.01
_SETTLED = 0.02
"""The decrease that is left at one temperature when it is lowered, in units of it."""
_MAX_STEPS, _STEPS_OF_PATIENCE = 200, 25
_MAX_BACKTRACKS, _BACKTRACK, _SUFFICIENT_DECREASE = 10, 0.3, 0.1
_LEAST_DAMPING, _LIGHT_DAMPING, _FIRST_DAMPING, _DAMPING_DECAY = 1e-12, 1e-4, 1e-3, 0.1
"""Some damping keeps the Hessian regular. Only a lightly damped step shows that little is left."""
_PRECISION = 0.03
"""The share of its distance to the cutoff by which a bound may miss the relaxation's value."""
_FAR = 0.01
"""A greater relative distance counts as this one, so that the shares still guide the search."""


class Prices(NamedTuple):
    """Where a minimisation of the dual ended, and the next may start."""

    values: Floats
    temperature: float
    bound: float
    best: Floats | None = None
    """The prices that gave `bound`, if any did."""


class Relaxation:
    """Bounds regions of one system. `point` describes the region that was solved last."""

    def __init__(self, system: System, progress: Progress, gap: float) -> None:
        users, subcarriers = system.demand.size, system.cap.size
        if users > _MAX_USERS or users * subcarriers > _MAX_PAIRS:
            raise Declined(
                f"outside the paper's setting it takes at most {_MAX_USERS:,} users and "
                f"{_MAX_PAIRS:,} pairs of user and subcarrier"
            )
        self._system, self._progress, self._gap = system, progress, gap
        self.point = new_point(system)
        self.point_bound = math.inf
        """The bound to which `point.loss` refers."""
        self._least = np.repeat([0.0, -math.inf, _LEAST_POWER_PRICE], [users, users, 1])
        # Each price is damped by the size of the quantity that it multiplies.
        rate = np.minimum(system.demand, system.max_rate.max(axis=1)[system.channel])
        self._metric = np.append(np.where(rate > 0, rate, 1.0), np.ones(users + 1)) ** 2

    def first_prices(self, limit: Capacity) -> Prices:
        """The level of plain water-filling, raised for those who would need more even alone."""
        system, everything = self._system, np.arange(self._system.cap.size)
        rate, users = np.empty(everything.size), system.demand.size
        alone = np.zeros(users)
        for user in range(users):
            if not self._progress.budget.expired:
                alone[user] = np.exp(meet_demand(system, user, everything, rate))
        power_price = 1 / limit.level if limit.level > 0 else 1.0
        demand_price = np.where(alone < math.inf, alone * power_price - system.weight, 0.0)
        values = np.concatenate([demand_price, np.zeros(users), [power_price]])
        temperature = _FIRST_TEMPERATURE * limit.rate / everything.size
        return Prices(np.maximum(values, self._least), temperature, math.inf)

    def solve(self, region: Region, start: Prices, cutoff: float) -> Prices:
        """A bound for `region`, as tight as is needed to tell whether it lies below `cutoff`."""
        with self._progress.phase("relaxation"), np.errstate(all="ignore"):
            return self._minimise(region, start, cutoff)

    def at(self, region: Region, values: Floats) -> Prices:
        """The bound at these prices, even if the time is up."""
        values, system = np.maximum(values, self._least), self._system
        _, bound, _ = evaluate(system, region, values, 1.0, self.point, False, math.inf)
        return Prices(values, 1.0, bound, values)

    def _minimise(self, region: Region, start: Prices, cutoff: float) -> Prices:
        (prices, temperature, bound, best), damping = start, _FIRST_DAMPING
        stall = Stall(_STEPS_OF_PATIENCE)
        for steps_left in reversed(range(_MAX_STEPS)):
            self._progress.count("iterations")
            value, self.point_bound, regret = self._evaluate(region, prices, temperature, full=True)
            if self.point_bound < bound:
                bound, best = self.point_bound, prices
            if bound < cutoff or not steps_left or self._progress.budget.expired:
                break
            if stall.stalled(-bound, -cutoff):
                break

            step, decrease = self._step(prices, self.point.gradient, damping / temperature)
            while 0 <= decrease <= _SETTLED * temperature and damping > _LIGHT_DAMPING:
                damping *= _DAMPING_DECAY
                step, decrease = self._step(prices, self.point.gradient, damping / temperature)
            if not decrease >= 0:
                damping /= _DAMPING_DECAY**2
                continue

            length = 0.0
            if decrease > _SETTLED * temperature:
                prices, length = self._search(region, prices, temperature, step, value, decrease)
            if length > 0:
                damping = max(
                    damping * (_DAMPING_DECAY if length == 1 else 1 / length), _LEAST_DAMPING
                )
            elif regret <= _PRECISION * min(max(bound - cutoff, self._gap * bound), _FAR * bound):
                break
            else:
                prices = self._cool(region, prices, temperature, damping)
                temperature *= _COOLING
        return Prices(prices, temperature, bound, best)

    @property
    def _left_s(self) -> float:
        return float(self._progress.budget.remaining_s)

    def _evaluate(
        self, region: Region, prices: Floats, temperature: float, *, full: bool = False
    ) -> tuple[float, float, float]:
        return evaluate(self._system, region, prices, temperature, self.point, full, self._left_s)

    def _step(self, prices: Floats, gradient: Floats, damping: float) -> tuple[Floats, float]:
        step, least = np.empty_like(prices), self._least - prices
        hessian, metric = self.point.hessian, damping * self._metric
        return step, newton_step(hessian, metric, gradient, least, self._left_s, step)

    def _search(
        self,
        region: Region,
        prices: Floats,
        temperature: float,
        step: Floats,
        value: float,
        decrease: float,
    ) -> tuple[Floats, float]:
        """The prices after the longest part of `step` that pays, and that part; 0 if none does."""
        for backtracks in range(_MAX_BACKTRACKS):
            length = _BACKTRACK**backtracks
            trial = np.maximum(prices + length * step, self._least)
            reached = self._evaluate(region, trial, temperature)[0]
            if -math.inf < reached < value - _SUFFICIENT_DECREASE * length * decrease:
                return trial, length
        return prices, 0.0

    def _cool(self, region: Region, prices: Floats, temperature: float, damping: float) -> Floats:
        """Follow the tangent of the path of minimisers, found from a slightly cooler gradient."""
        gradient = self.point.gradient.copy()
        self._evaluate(region, prices, temperature * (1 - _PROBE), full=True)
        gradient += (self.point.gradient - gradient) * (1 - _COOLING) / _PROBE
        step, _ = self._step(prices, gradient, damping / temperature)
        value = self._evaluate(region, prices, temperature * _COOLING)[0]
        return self._search(region, prices, temperature * _COOLING, step, value, 0.0)[0]
