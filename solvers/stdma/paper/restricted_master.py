"""Column generation as the paper runs it, at the root or under the bounds of a tree's node."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Bools, Floats
from ...engines.column_generation import Pricing, generate_columns
from ...engines.master import Column, Master
from ...engines.tolerances import REDUCED_COST
from ..exact.filling import filled
from ..exact.schedule import Frame, Schedule

_LARGEST_RHS = 1e3


class Priced(NamedTuple):
    group: Bools
    heaviest: float
    """Proven for every maximal group of the links with a positive dual, unless it is capped."""


@dataclass(frozen=True)
class Pricers:
    """Each round takes one group: the guess if that improves the master, else the search's."""

    guess: Callable[[Frame, Floats], Bools] | None
    search: Callable[[Frame, Floats, Bools], Priced] | None
    """Takes the duals and the capped groups. Without it, nothing is proven."""


@dataclass(frozen=True)
class Limits:
    """The airtimes that a node allows."""

    least: Floats
    """For each link; the paper's f."""
    most: Floats
    """For each link; the paper's g."""
    columns: Mapping[int, tuple[float, float]] = field(default_factory=dict)
    """The least and the most for some columns. One with a finite most is capped."""


class RestrictedMaster:
    """The paper's (RMP), which keeps its columns from node to node."""

    def __init__(self, frame: Frame, pricers: Pricers, start: Schedule) -> None:
        self._frame, self._pricers = frame, pricers
        self._unit = 1.0 if frame.integer else frame.demand.max() / _LARGEST_RHS
        self._limits = Limits(frame.demand, np.full(frame.demand.size, np.inf))
        self._master: Master[bytes] = Master(frame.demand / self._unit, self._limits.most)
        self._master.add(map(_column, start.groups))
        # Dummies keep a node feasible. One slot of them is longer than the schedule at the start.
        self._master.add_auxiliary(np.arange(frame.demand.size), 1.0, frame.demand.sum() + 2)

    def rounds(self, limits: Limits) -> Iterator[tuple[Schedule, float, float]]:
        """After each round: the airtime of every column, their cost, and the node's bound."""
        self._impose(limits)
        for iteration in generate_columns(self._master, self._price, self._frame.progress):
            weights = iteration.solution.weights
            schedule = Schedule(self.groups(range(weights.size)), self._unit * weights)
            yield schedule, self._unit * iteration.solution.value, iteration.bound

    def groups(self, columns: range | list[int]) -> Bools:
        items = b"".join(self._master.columns[column].item for column in columns)
        return np.frombuffer(items, np.bool_).reshape(-1, self._frame.demand.size)

    def _impose(self, limits: Limits) -> None:
        changed = (limits.least != self._limits.least) | (limits.most != self._limits.most)
        for link in np.flatnonzero(changed).tolist():
            self._master.set_row_bounds(link, limits.least[link], limits.most[link])
        bounds = np.full((len(self._master.columns), 2), (0.0, np.inf))
        for column, ends in limits.columns.items():
            bounds[column] = ends
        self._master.set_column_bounds(*bounds.T)
        self._limits = limits

    def _price(self, duals: Floats) -> Pricing[bytes]:
        guess, search = self._pricers.guess, self._pricers.search
        if guess:
            column = _column(guess(self._frame, duals))
            is_new = column.item not in self._master.position
            if is_new and column.reduced_cost(duals) < -REDUCED_COST:
                return Pricing([column])
        if not search or not (duals > 0).any():
            return Pricing([], self._bound(duals) if search else -math.inf)

        columns = self._limits.columns
        capped = self.groups([column for column in columns if columns[column][1] < math.inf])
        best, heaviest = search(self._frame, duals, capped)
        for group in self._neighbours(capped, duals):
            heaviest = max(heaviest, float(duals @ group))
            best = group if duals @ group > duals @ best else best
        return Pricing([_column(best)], self._bound(duals / max(heaviest, 1.0)))

    def _neighbours(self, capped: Bools, duals: Floats) -> Iterator[Bools]:
        """The improving groups that are not capped, and one link away from a capped one.

        Adding a link with a positive dual, or dropping any other, never makes a group lighter. So
        the heaviest group that is not capped is one of these, or is maximal.
        """
        known = {group.tobytes() for group in capped}
        for centre in capped:
            groups = centre ^ np.eye(duals.size, dtype=np.bool_)
            for group in groups[groups @ duals > 1]:
                members = np.flatnonzero(group)
                fits = filled(self._frame.network, members).size == members.size
                if fits and group.tobytes() not in known:
                    yield group

    def _bound(self, prices: Floats) -> float:
        """The Lagrangian bound, for prices under which only capped groups can outweigh 1."""
        limits, falling = self._limits, prices < 0
        bound = prices @ np.where(falling, limits.most, limits.least)
        for column, (least, most) in limits.columns.items():
            reduced_cost = self._master.columns[column].reduced_cost(prices)
            bound += reduced_cost * (most if reduced_cost < 0 and most < math.inf else least)
        return float(bound)


def _column(group: Bools) -> Column[bytes]:
    links = np.flatnonzero(group)
    return Column(group.tobytes(), 1.0, links, np.ones(links.size))
