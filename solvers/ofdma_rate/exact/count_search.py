"""The search for the paper's own setting, where the crux is how many subcarriers each user gets."""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.tolerances import MAGNIFIED_ROUNDING
from ...engines.tree import Branch
from ..system import System
from ..water_filling import Capacity
from .count_bound import bound_counts
from .incumbent import Incumbent
from .pooling import Band
from .seating import deal, search_seats

_MOST_NOISE = 0.1
"""In shares of the power. With more, subcarriers run dry, and the bounds here grow weak."""
_FIRST_SEAT_NODES = 2000
_SEAT_NODES_GROWTH = 4


class Counts(NamedTuple):
    """A range for each user's number of subcarriers."""

    fewest: Ints
    most: Ints
    mixture: Floats
    """The parent's fractional counts."""
    bound: float
    seat_nodes: int = 0
    """Once the ranges are single numbers, the nodes that the search for owners may take."""


def suits(system: System) -> bool:
    """Whether users differ only in demand and subcarriers only in noise, at a high SNR."""
    return bool(
        len(system.noise) == 1
        and system.noise.max() <= _MOST_NOISE
        and system.bandwidth.min() == system.bandwidth.max()
        and system.weight.min() == 1
        and system.cap.min() >= system.budget > 0
    )


class CountSearch:
    """Branches on counts until they are fixed, and then on the owners of subcarriers.

    Some optimum gives every subcarrier to a user with a demand, so only those users take part.
    """

    def __init__(self, incumbent: Incumbent, limit: Capacity, *, complete: bool) -> None:
        system = incumbent.system
        subcarrier = system.noise[0].argsort(kind="stable")
        user = system.demand.nonzero()[0].copy() if system.demand.any() else np.arange(1)
        gain = system.gain[0, subcarrier]
        best_gains = np.zeros(gain.size + 1)
        best_gains[1:] = gain.cumsum(dtype=np.longdouble)
        volume = (system.budget + float(system.noise.sum())) * (1 + MAGNIFIED_ROUNDING)
        self._band = Band(subcarrier, user, gain, best_gains, system.demand[user], volume)
        self._incumbent, self._limit, self._complete = incumbent, limit, complete

    def root(self) -> Counts:
        demand, seats = self._band.demand, self._band.gain.size
        fewest = np.ones(demand.size, np.int64)
        mixture = demand * (seats / self._limit.rate)
        return Counts(fewest, fewest + (seats - demand.size), mixture, self._limit.rate)

    def expand(self, node: Counts, _: float) -> list[Branch[Counts]]:
        if node.seat_nodes:
            return self._search_seats(node)
        incumbent, band, level = self._incumbent, self._band, self._limit.level
        mixture, counts = node.mixture.copy(), np.empty_like(node.fewest)
        bound, counts_bound = bound_counts(
            band,
            node.fewest,
            node.most,
            node.bound,
            incumbent.cutoff,
            incumbent.gap,
            float(incumbent.progress.budget.remaining_s),
            mixture,
            counts,
        )
        if counts_bound > incumbent.cutoff:
            incumbent.search_from(deal(band, counts, math.log(level)), level, counts_bound)
        if bound <= incumbent.cutoff:
            return [Branch(incumbent.in_bps(bound))]

        node = Counts(node.fewest, node.most, mixture, bound)
        if (node.fewest == node.most).all() or band.gain.size in (
            node.fewest.sum(),
            node.most.sum(),
        ):
            bound = min(bound, counts_bound)
            children = [Counts(counts, counts, mixture, bound, _FIRST_SEAT_NODES)]
        else:
            children = self._split(node, counts)
        return [Branch(incumbent.in_bps(bound), child) for child in children]

    def _split(self, node: Counts, counts: Ints) -> list[Counts]:
        """Divide the range of the user whom a fraction of a seat helps most."""
        fraction = np.abs(node.mixture - node.mixture.round())
        score = np.where(
            node.fewest < node.most, (fraction + MAGNIFIED_ROUNDING) / node.mixture, -1.0
        )
        user = score.argmax()
        cut = min(max(int(node.mixture[user]), node.fewest[user]), node.most[user] - 1)
        most, fewest = node.most.copy(), node.fewest.copy()
        most[user], fewest[user] = cut, cut + 1
        children = [node._replace(most=most), node._replace(fewest=fewest)]
        seats = self._band.gain.size
        children = children if counts[user] <= cut else children[::-1]
        return [child for child in children if child.fewest.sum() <= seats <= child.most.sum()]

    def _search_seats(self, node: Counts) -> list[Branch[Counts]]:
        """Search within a limit on nodes, and queue a longer search if that did not suffice."""
        incumbent, progress = self._incumbent, self._incumbent.progress
        owner = np.empty_like(self._band.subcarrier)
        bound, found, nodes = search_seats(
            incumbent.system,
            self._band,
            node.fewest,
            incumbent.cutoff,
            incumbent.gap / 2,
            node.seat_nodes,
            float(progress.budget.remaining_s),
            owner,
        )
        progress.count("seat_nodes", nodes)
        if found:
            incumbent.search_from(owner, self._limit.level, node.bound)
        if bound < math.inf or not self._complete:
            return [Branch(incumbent.in_bps(bound))]
        longer = node._replace(seat_nodes=node.seat_nodes * _SEAT_NODES_GROWTH)
        return [Branch(incumbent.in_bps(node.bound), longer)]
