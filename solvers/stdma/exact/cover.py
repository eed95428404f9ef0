"""The LP over groups for hundreds of links, by the method of multipliers.

Each link's price is max(0, centre + stride·(demand − airtime that serves it)), and each group in
turn takes the airtime at which it weighs 1. A round costs a few passes over the groups' entries,
where the simplex method needs hundreds of dense pivots. Its solution is rough, and proves nothing.
"""

import copy

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...engines.kernel import kernel
from .regrouping import Regrouping
from .schedule import Frame, Schedule

_STRIDE = 2.0
"""In units of the mean price over the mean demand."""
_FOLLOWING = 0.5
_PASSES = 30
_MOST_IDLE_ROUNDS = 20


class Cover:
    """Groups, their airtimes and the links' prices, for the links that have a demand."""

    def __init__(self, frame: Frame, start: Schedule) -> None:
        self._frame, self._regrouping = frame, Regrouping(frame.network, frame.progress.budget)
        self.demand = frame.demand
        self.groups, self.airtime = start
        self._mean_price = start.length / float(self.demand.sum())
        self.prices = np.full(self.demand.size, self._mean_price)
        self._idle_rounds = np.zeros(self.airtime.size, np.int64)

    @property
    def length(self) -> float:
        """An estimate of the LP's value: the airtime, and the worth of what it leaves unserved."""
        served = Schedule(self.groups, self.airtime).used().served
        return float(self.airtime.sum() + self.prices @ (self.demand - served))

    def for_demand(self, demand: Floats) -> "Cover":
        """A copy, from which the LP for less demand can start."""
        cover = copy.copy(self)
        cover.demand, cover.groups = demand, self.groups & (demand > 0)
        cover.airtime, cover.prices = self.airtime.copy(), np.where(demand > 0, self.prices, 0.0)
        return cover

    def add(self, groups: Bools) -> None:
        """Take in new groups, and drop those that have long had no airtime."""
        idle_rounds = np.where(self.airtime > 0, 0, self._idle_rounds + 1)
        kept, none = idle_rounds < _MOST_IDLE_ROUNDS, np.zeros(len(groups), np.int64)
        self.groups = np.concatenate([self.groups[kept], groups])
        self.airtime = np.append(self.airtime[kept], np.zeros(none.size))
        self._idle_rounds = np.append(idle_rounds[kept], none)

    def improve(self, rounds: int, seeds: int) -> None:
        """Move airtimes and prices, and each round look for new groups near so many in use."""
        progress, wanted = self._frame.progress, self.demand > 0
        stride = _STRIDE * self._mean_price / self.demand[wanted].mean()
        for _ in range(rounds):
            if progress.budget.expired:
                return
            with progress.phase("master"):
                pressure = self.prices + stride * self.demand
                _shift_airtimes(self.groups, stride, self.airtime, pressure)
                prices = np.maximum(pressure, 0.0)
                self.prices = self.prices + _FOLLOWING * (prices - self.prices)
            progress.count("iterations")
            if seeds:
                with progress.phase("pricing"):
                    self._price(prices, seeds)

    def _price(self, prices: Floats, seeds: int) -> None:
        progress, wanted = self._frame.progress, self.demand > 0
        alone = np.flatnonzero(wanted & ((prices > 1) | ~self.groups[self.airtime > 0].any(axis=0)))
        groups = alone[:, None] == np.arange(prices.size)
        if (used := np.flatnonzero(self.airtime)).size:
            chosen = self.groups[progress.budget.rng.choice(used, seeds)]
            groups = np.concatenate([groups, self._regrouping.improved(chosen, prices, wanted)])
        progress.count("columns", len(groups))
        self.add(groups)


@kernel
def _shift_airtimes(groups: Bools, stride: float, airtime: Floats, pressure: Floats) -> None:
    """Coordinate descent. `pressure` comes in without any airtime, and leaves as the raw prices."""
    start, member = _members(groups)
    for group in range(airtime.size):
        for entry in range(start[group], start[group + 1]):
            pressure[member[entry]] -= stride * airtime[group]
    for _ in range(_PASSES):
        for group in range(airtime.size):
            first, end, weight = start[group], start[group + 1], 0.0
            for entry in range(first, end):
                weight += max(pressure[member[entry]], 0.0)
            step = max((weight - 1) / (stride * (end - first)), -airtime[group])
            if step:
                airtime[group] += step
                for entry in range(first, end):
                    pressure[member[entry]] -= stride * step


@kernel
def _members(groups: Bools) -> tuple[Ints, Ints]:
    start, member = np.zeros(len(groups) + 1, np.int64), np.empty(groups.sum() + 1, np.int64)
    count = 0
    for group in range(len(groups)):
        for link in range(groups.shape[1]):
            member[count] = link
            count += groups[group, link]
        start[group + 1] = count
    return start, member
