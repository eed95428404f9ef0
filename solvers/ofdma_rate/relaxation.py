"""The time-sharing relaxation of any instance: where its prices start, and how it is solved."""

import math
from typing import NamedTuple

import numpy as np

from ...channel.arrays import Floats
from ..core.problem import Declined
from ..core.progress import Progress
from .dual import Region, new_point
from .newton import LEAST_POWER_PRICE, minimise
from .system import System
from .water_filling import Capacity, meet_demand

_MAX_PAIRS = 20_000_000
_MAX_USERS = 2000
_FIRST_TEMPERATURE = 0.05
"""As a share of the value of a subcarrier."""
_MAX_DIVISOR, _MAX_SIZE = 8, 64
_COMMENSURATE = 0.01


class Prices(NamedTuple):
    """Where a minimisation of the dual ended, and the next may start."""

    values: Floats
    temperature: float
    bound: float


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
        rate = np.minimum(system.demand, system.max_rate.max(axis=1)[system.channel])
        self._scale = np.concatenate([np.where(rate > 0, rate, 1.0), np.ones(users + 1)])

    def whole_region(self, limit: Capacity) -> Region:
        """All assignments, with every user served."""
        system, users = self._system, self._system.demand.size
        # A dry subcarrier would pad any user's count for free, so it is not counted.
        size = _sizes(system.bandwidth) * (limit.power > 0)
        # Even with each at its cap, a user needs so many subcarriers.
        reach = np.sort(system.max_rate)[:, ::-1].cumsum(axis=1)[system.channel]
        count = (reach < system.demand[:, None] * (1 - _COMMENSURATE)).sum(axis=1)
        count = np.minimum(count + (system.demand > 0), size.size)
        fewest = np.append(0.0, np.sort(size).cumsum())[count]
        allowed = np.ones((users, size.size), np.bool_)
        return Region(allowed, size, fewest, np.full(users, size.sum()), np.zeros(users, bool), 0.0)

    def first_prices(self, limit: Capacity) -> Prices:
        """The level of plain water-filling, raised for those who would need more even alone."""
        system, everything = self._system, np.arange(self._system.cap.size)
        rate = np.empty(everything.size)
        alone = np.exp(
            [meet_demand(system, user, everything, rate) for user in range(len(system.demand))]
        )
        power_price = max(1 / limit.level, LEAST_POWER_PRICE) if limit.level > 0 else 1.0
        demand_price = np.where(alone < math.inf, alone * power_price - system.weight, 0.0)
        values = np.concatenate([demand_price.clip(0.0), np.zeros(alone.size), [power_price]])
        return Prices(values, _FIRST_TEMPERATURE * limit.rate / everything.size, math.inf)

    def solve(self, region: Region, start: Prices, cutoff: float) -> Prices:
        """A bound for `region`, as tight as is needed to tell whether it lies below `cutoff`."""
        values = start.values.copy()
        with self._progress.phase("relaxation"):
            bound, self.point_bound, temperature, steps = minimise(
                self._system,
                region,
                values,
                self._scale,
                start.temperature,
                cutoff,
                self._gap,
                float(self._progress.budget.remaining_s),
                self.point,
            )
        self._progress.count("iterations", steps)
        return Prices(values, temperature, min(bound, start.bound))


def _sizes(bandwidth: Floats) -> Floats:
    """Bandwidths as small multiples of one unit if they are such, else all 1.

    Any whole numbers are valid to branch on. These make a user's total say most about its rate.
    """
    for divisor in range(1, _MAX_DIVISOR + 1):
        multiple = bandwidth * (divisor / bandwidth.min())
        size = multiple.round()
        if size.max() <= _MAX_SIZE and np.abs(multiple - size).max() <= _COMMENSURATE:
            return size
    return np.ones(bandwidth.size)
