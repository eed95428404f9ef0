"""Schedules as solvers hold them, and the way from there to a reported solution."""

import math
from typing import NamedTuple, Self

import numpy as np

from ....channel.arrays import Bools, Floats
from ...core.progress import Progress
from ...core.tolerances import LEAST, MOST, ROUNDING
from ...engines.tolerances import INTEGRALITY
from ..instance import Instance
from ..network import SINR_SHARE, build_network, unreachable_links
from ..solution import Group, Solution
from .filling import LARGE_GROUP, least_powers

_AIMS = ((1.0, 1.0), (1 - ROUNDING, 1.0), (LEAST * (1 + ROUNDING / 10), MOST))
"""Shares of the SINRs and limits: exact, less a rounding error, and all that the checker allows."""


class Schedule(NamedTuple):
    """Feasible groups and their airtimes. It may serve only part of the demand."""

    groups: Bools
    """group × link."""
    airtime: Floats

    @classmethod
    def empty(cls, links: int) -> Self:
        return cls(np.zeros((0, links), np.bool_), np.zeros(0))

    @classmethod
    def one_by_one(cls, demand: Floats) -> Self:
        """Each link that has demand, on its own."""
        links = np.flatnonzero(demand)
        return cls(links[:, None] == np.arange(demand.size), demand[links])

    @property
    def length(self) -> float:
        return float(self.airtime.sum())

    @property
    def served(self) -> Floats:
        return self.airtime @ self.groups

    def used(self) -> "Schedule":
        """Without the groups that have no airtime."""
        return Schedule(self.groups[self.airtime > 0], self.airtime[self.airtime > 0])

    def then(self, other: "Schedule") -> "Schedule":
        groups = np.concatenate([self.groups, other.groups])
        return Schedule(groups, np.concatenate([self.airtime, other.airtime]))


class Frame:
    """The links of an instance that have demand, numbered from 0, and the reports about them."""

    def __init__(self, instance: Instance, progress: Progress) -> None:
        self._links = np.flatnonzero(instance.demand_slots)
        self._max_power_w = instance.max_power_w[self._links]
        self.progress = progress
        self.integer = instance.integer
        self.network = build_network(instance, self._links)
        self.demand = instance.demand_slots[self._links]
        if self.integer:
            self.demand = np.ceil(self.demand * LEAST)

    @classmethod
    def open(cls, instance: Instance, progress: Progress, *, proves: bool) -> Self | None:
        """None if there is nothing to search: no link has demand, or one cannot be served."""
        if (unreachable := unreachable_links(instance)).size:
            progress.message = f"link {unreachable[0]} misses its SINR even alone at full power"
            if proves:
                progress.prove_plainly(math.inf)
            return None
        if proves:
            progress.prove_plainly(0.0)
        if not instance.demand_slots.any():
            progress.offer(0.0, Solution(groups=()))
            return None
        return cls(instance, progress)

    def left_by(self, schedule: Schedule) -> Floats:
        """The demand that `schedule` does not serve."""
        left = self.demand - schedule.served
        return np.where(left > (0.0 if self.integer else ROUNDING * self.demand), left, 0.0)

    def rounded(self, bound: float) -> float:
        """A computed bound on a length, less its rounding error, and in whole slots if they are."""
        bound *= 1 - ROUNDING
        return float(math.ceil(bound)) if self.integer and math.isfinite(bound) else bound

    def prove(self, bound: float, weights: Floats) -> None:
        """Report the bound that follows from weights under which no group outweighs 1."""
        self.progress.prove(bound := self.rounded(bound))
        self.progress.proof.root.price(bound, weight=weights)

    @property
    def longest_useful(self) -> float:
        """A proof that no schedule is this short, or shorter, closes the gap."""
        cutoff = self.progress.cutoff
        return math.ceil(cutoff) - 1.0 if self.integer else cutoff

    def offer(self, schedule: Schedule) -> None:
        """Report a schedule, rounded up if slots are whole. Links left short go on alone."""
        airtime = np.ceil(schedule.airtime - INTEGRALITY) if self.integer else schedule.airtime
        schedule = Schedule(schedule.groups, airtime).used()
        left = self.left_by(schedule)
        length = schedule.length + left.sum()
        if not self.progress.improves(length):
            return
        if left.any():
            schedule = schedule.then(Schedule.one_by_one(left))
        airtimes: dict[bytes, float] = {}
        for group, airtime in zip(schedule.groups, schedule.airtime.tolist(), strict=True):
            airtimes[group.tobytes()] = airtimes.get(group.tobytes(), 0.0) + airtime
        masks = [np.frombuffer(bytearray(key), np.bool_) for key in airtimes]
        powers_w, sure = zip(*map(self._powers, masks), strict=True)
        solution = Solution(groups=tuple(map(self._group, masks, powers_w, airtimes.values())))
        if all(sure):
            self.progress.offer(length, solution)
        elif not self.progress.offer_borderline(length, solution):
            # The links of the borderline groups go on alone, which the checker always takes.
            split = ~np.array(sure) & (np.sum(masks, axis=1) > 1)
            if split.any():
                self.offer(Schedule(np.array(masks), np.where(split, 0.0, [*airtimes.values()])))

    def _powers(self, group: Bools) -> tuple[Floats, bool]:
        """A group's least powers, and whether the checker is sure to take them."""
        limit_w, power_w = self._max_power_w[group], np.empty(0)
        for sinr_share, limit_share in _AIMS:
            left_s = (
                self.progress.budget.with_overtime_s if limit_w.size > LARGE_GROUP else math.inf
            )
            if not left_s:
                break
            power_w = least_powers(self.network, group, sinr_share / SINR_SHARE, left_s)
            if power_w.size and (power_w <= limit_w * limit_share).all():
                return power_w, True
        return np.minimum(power_w if power_w.size else np.inf, limit_w * MOST), False

    def _group(self, group: Bools, power_w: Floats, airtime: float) -> Group:
        return Group(links=self._links[group].tolist(), power_w=power_w.tolist(), airtime=airtime)
