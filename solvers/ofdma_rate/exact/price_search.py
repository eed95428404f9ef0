"""The search for any instance, on the bounds of the Lagrangian dual."""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.proof import Step
from ...core.tolerances import ROUNDING
from ...engines.kernel import kernel
from ...engines.tree import Branch
from ..system import for_bounds
from ..water_filling import Capacity
from .incumbent import Incumbent
from .recording import assignment_prices, dual_fields, start_step
from .region import Region, whole_region
from .relaxation import Prices, Relaxation
from .splits import FRACTIONAL, Split, candidate_splits

_REHEATING = 16.0
_NODES_PER_DIVE = 8
_MAX_TRIALS = 3
_GOOD_FALL = 0.2
"""A split that takes this share of the way to the cutoff on both sides is taken at once."""
_LEAST_FALL = 1e-3
"""The share that a side counts with at least, so that the other side still ranks the split."""


class Node(NamedTuple):
    region: Region
    prices: Prices
    step: Step


class PriceSearch:
    """Branches on the total size of a user's subcarriers or on an owner, whichever gains more.

    Unless it is to be `complete`, it branches only until it has a solution.
    """

    def __init__(self, incumbent: Incumbent, limit: Capacity, *, complete: bool) -> None:
        system = for_bounds(incumbent.system)
        self._incumbent, self._limit, self._complete = incumbent, limit, complete
        self._relaxation = Relaxation(system, incumbent.progress, incumbent.gap)
        self._floor = incumbent.floor
        self._strongest_first = np.argsort(-system.max_rate.max(axis=0), kind="stable")
        self._expanded = 0
        self._gains: dict[Split, float] = {}

    def root(self) -> Node:
        prices = self._relaxation.first_prices(self._limit)._replace(bound=self._limit.rate)
        system, progress = self._incumbent.system, self._incumbent.progress
        region = whole_region(for_bounds(system), self._limit.power > 0)
        return Node(region, prices, start_step(system, progress, region.size))

    @property
    def _cutoff(self) -> float:
        return max(self._incumbent.cutoff, self._floor)

    def expand(self, node: Node, _: float) -> list[Branch[Node]]:
        incumbent, relaxation, (region, prices, step) = self._incumbent, self._relaxation, node
        if (region.allowed.sum(axis=0) == 1).all():
            incumbent.offer(owner := region.allowed.argmax(axis=0))
            for values in assignment_prices(for_bounds(incumbent.system), owner) if step else ():
                self._record(step, relaxation.at(region, values))
            return []

        prices = relaxation.solve(region, prices, self._cutoff)
        self._record(step, prices)
        if not self._is_closed(prices.bound):
            self._search_near(region, prices)
        if self._is_closed(prices.bound) or incumbent.progress.budget.expired:
            return [self._left(prices.bound)]

        forced = relaxation.point_bound - relaxation.point.loss
        hopeless = region.allowed & (forced < self._cutoff)
        branches = []
        if hopeless.any():
            branches = [self._left(best := float(forced[hopeless].max()))]
            # A little higher, so that the verifier gives up all that is given up here.
            cutoff = max(best, 0.0) * (1 + 10 * ROUNDING)
            fields = dual_fields(prices.values)
            [step] = step.split("fix", 1, incumbent.proven_bps(cutoff), cutoff=cutoff, **fields)
        region = region._replace(allowed=region.allowed & ~hopeless)
        splits = candidate_splits(region, relaxation.point, self._gains)
        if self._expanded % _NODES_PER_DIVE == 0:
            self._dive(region, prices)
        self._expanded += 1
        if self._is_closed(prices.bound) or (incumbent.progress.solution and not self._complete):
            return [*branches, self._left(prices.bound)]
        children = self._best_split(Node(region, prices, step), splits)
        return [*branches, *map(self._branch, sorted(children, key=lambda c: -c.prices.bound))]

    def _record(self, step: Step, prices: Prices) -> None:
        if step and prices.best is not None:
            step.price(self._incumbent.proven_bps(prices.bound), **dual_fields(prices.best))

    def _branch(self, node: Node) -> Branch[Node]:
        self._record(node.step, node.prices)
        if self._is_closed(bound := node.prices.bound):
            return self._left(bound)
        return Branch(self._incumbent.in_bps(bound), node)

    def _search_near(self, region: Region, prices: Prices) -> None:
        """Round the relaxation that was solved last, and search from there."""
        owner = _round(self._relaxation.point.share, region.size, self._strongest_first)
        level = min(1 / prices.values[-1], self._limit.level / ROUNDING)
        self._incumbent.search_from(owner, level, prices.bound)

    def _dive(self, region: Region, prices: Prices) -> None:
        """Round up at once the sizes of all users whose demand binds, and solve again."""
        share = self._relaxation.point.share
        binds = prices.values[: len(share)] > 0
        total = np.ceil(share @ region.size - FRACTIONAL).clip(region.fewest, region.most)
        region = region._replace(fewest=np.where(binds, total, region.fewest))
        prices = self._relaxation.solve(region, _reheated(prices), self._floor)
        if prices.bound >= self._floor:
            self._search_near(region, prices)

    def _is_closed(self, bound: float) -> bool:
        return bound < self._floor or bound <= self._incumbent.cutoff

    def _left(self, bound: float) -> Branch[Node]:
        return Branch(self._incumbent.proven_bps(bound))

    def _best_split(self, node: Node, splits: list[Split]) -> list[Node]:
        """Try the first few splits, and keep the one that lowers the two bounds most."""
        region, prices, step = node
        chosen, best, best_gain = None, [node], -1.0
        distance = prices.bound - self._cutoff
        for split in splits[:_MAX_TRIALS]:
            children = [
                Node(part, self._relaxation.solve(part, _reheated(prices), self._cutoff), step)
                for part in split.apply(region)
            ]
            falls = [prices.bound - child.prices.bound for child in children]
            gain = math.prod(min(max(fall, _LEAST_FALL * distance), distance) for fall in falls)
            self._gains[split] = gain
            if gain > best_gain:
                chosen, best, best_gain = split, children, gain
            if gain >= (_GOOD_FALL * distance) ** 2 or self._incumbent.progress.done:
                break
        steps = [step] if chosen is None else chosen.record(step)
        return [child._replace(step=own) for child, own in zip(best, steps, strict=True)]


def _reheated(prices: Prices) -> Prices:
    return prices._replace(temperature=prices.temperature * _REHEATING)


@kernel
def _round(share: Floats, size: Floats, order: Ints) -> Ints:
    """Round a fractional assignment, carrying each user's error over to the next subcarrier."""
    owner, credit = np.zeros(order.size, np.int64), np.zeros(len(share))
    for i in order:
        step, highest = max(size[i], FRACTIONAL), -math.inf
        for user in range(credit.size):
            credit[user] += share[user, i] * step
            if share[user, i] * credit.size > FRACTIONAL and credit[user] > highest:
                owner[i], highest = user, credit[user]
        credit[owner[i]] -= step
    return owner
