"""The search for any instance, on the bounds of the Lagrangian dual."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...channel.arrays import Floats, Ints
from ..core.tolerances import ROUNDING
from ..engines.kernel import kernel
from ..engines.tree import Branch
from .dual import Region
from .incumbent import Incumbent
from .relaxation import Prices, Relaxation
from .water_filling import Capacity

_FRACTIONAL = 0.02
_REHEATING = 16.0
_GOOD_PROGRESS = 0.2
"""A split that takes this share of the way to the cutoff on both sides is taken at once."""
_LEAST_PROGRESS = 1e-3


class Node(NamedTuple):
    region: Region
    prices: Prices


class PriceSearch:
    """Branches on the total size of a user's subcarriers or on an owner, whichever gains more."""

    def __init__(self, incumbent: Incumbent, limit: Capacity) -> None:
        system = incumbent.system
        self._incumbent, self._limit = incumbent, limit
        self._relaxation = Relaxation(system, incumbent.progress, incumbent.gap)
        # Every solution meets the demands, so a bound below their worth proves that there is none.
        self._floor = float(system.weight @ system.demand) * (1 - ROUNDING)
        self._strength = system.max_rate.max(axis=0)
        self._strongest_first = np.argsort(-self._strength, kind="stable")

    def root(self) -> Node:
        prices = self._relaxation.first_prices(self._limit)._replace(bound=self._limit.rate)
        return Node(self._relaxation.whole_region(self._limit), prices)

    @property
    def _cutoff(self) -> float:
        return max(self._incumbent.cutoff, self._floor)

    def expand(self, node: Node, _: float) -> list[Branch[Node]]:
        incumbent, relaxation, region = self._incumbent, self._relaxation, node.region
        if (region.allowed.sum(axis=0) == 1).all():
            # The search offers this assignment's own optimum, or something better.
            incumbent.search_from(region.allowed.argmax(axis=0), self._limit.level, -math.inf)
            return []

        prices = relaxation.solve(region, node.prices, self._cutoff)
        share = relaxation.point.share.copy()
        if not self._is_closed(prices.bound):
            owner = _round(share, region.size, self._strongest_first)
            level = min(1 / prices.values[-1], self._limit.level / ROUNDING)
            incumbent.search_from(owner, level, prices.bound)
        if self._is_closed(prices.bound):
            return [self._left(prices.bound)]

        forced = relaxation.point_bound - relaxation.point.loss
        hopeless = region.allowed & (forced < self._cutoff)
        branches = [self._left(forced[hopeless].max())] if hopeless.any() else []
        region = region._replace(allowed=region.allowed & ~hopeless)
        for child in sorted(self._best_split(region, prices, share), key=lambda c: -c.prices.bound):
            bound = child.prices.bound
            is_closed = self._is_closed(bound)
            branches.append(
                self._left(bound) if is_closed else Branch(incumbent.in_bps(bound), child)
            )
        return branches

    def _is_closed(self, bound: float) -> bool:
        return bound < self._floor or bound <= self._incumbent.cutoff

    def _left(self, bound: float) -> Branch[Node]:
        return Branch(self._incumbent.in_bps(bound) if bound >= self._floor else -math.inf)

    def _best_split(self, region: Region, prices: Prices, share: Floats) -> list[Node]:
        """Try the candidate splits, and keep the one that lowers the two bounds most."""
        best, best_score = [Node(region, prices)], -1.0
        start = prices._replace(temperature=prices.temperature * _REHEATING)
        distance = max(prices.bound - self._cutoff, ROUNDING * prices.bound) or 1.0
        for parts in self._splits(region, share):
            children = [
                Node(part, self._relaxation.solve(part, start, self._cutoff)) for part in parts
            ]
            falls = [(prices.bound - child.prices.bound) / distance for child in children]
            score = math.prod(min(max(fall, _LEAST_PROGRESS), 1.0) for fall in falls)
            if score > best_score:
                best, best_score = children, score
            if score >= _GOOD_PROGRESS**2:
                break
        return best

    def _splits(self, region: Region, share: Floats) -> Iterator[tuple[Region, Region]]:
        total = share @ region.size
        fraction = np.abs(total - total.round())
        inside = (region.fewest < total) & (total < region.most) & (fraction > _FRACTIONAL)
        if inside.any():
            user = np.where(inside, fraction / (total + 1), -1.0).argmax()
            most, fewest = region.most.copy(), region.fewest.copy()
            most[user], fewest[user] = math.floor(total[user]), math.ceil(total[user])
            yield region._replace(most=most), region._replace(fewest=fewest)

        undecided = region.allowed.sum(axis=0) > 1
        if undecided.any():
            doubt = (1 + ROUNDING - share.max(axis=0)) * self._strength
            subcarrier = np.where(undecided, doubt, -1.0).argmax()
            user = np.where(region.allowed[:, subcarrier], share[:, subcarrier], -1.0).argmax()
            given, denied = region.allowed.copy(), region.allowed.copy()
            given[:, subcarrier] = denied[user, subcarrier] = False
            given[user, subcarrier] = True
            yield region._replace(allowed=given), region._replace(allowed=denied)


@kernel
def _round(share: Floats, size: Floats, order: Ints) -> Ints:
    """Round a fractional assignment, carrying each user's error over to the next subcarrier."""
    owner, credit = np.zeros(order.size, np.int64), np.zeros(len(share))
    for i in order:
        step, highest = max(size[i], _FRACTIONAL), -math.inf
        for user in range(credit.size):
            credit[user] += share[user, i] * step
            if share[user, i] * credit.size > _FRACTIONAL and credit[user] > highest:
                owner[i], highest = user, credit[user]
        credit[owner[i]] -= step
    return owner
