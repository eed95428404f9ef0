"""Prices and solutions for problems in which users compete for goods that cannot be shared.

Given prices, each user has a small problem of its own, and their optima add up to a Lagrangian
bound. A proximal bundle method finds good prices, and dives turn its fractional mixture into
allocations. All values are to be minimised, and are in the market's own unit.
"""

import sys
from collections.abc import Iterator
from typing import Protocol

import numpy as np

from ...channel.arrays import Floats, Ints
from ..core.progress import Progress
from .bundle import Bundle
from .columns import Columns, usage
from .dive import Dive
from .stall import Stall

NOBODY = -1

_MOST_ROUNDS_PER_SURVEY = 10
_SURVEYS_OF_PATIENCE = 3
_SURVEYS_PER_SETTLING = 3
_LEAST_FOLLOWING = 0.2
"""The centre moves this far towards each round's prices, and further if they kept their promise."""
_KEPT_PROMISE = 0.5
_LONGER, _SHORTER = 1.5, 0.8
_LONGEST_STRIDE = 1e4

_ROUNDS_PER_SETTLING = 20
_FRESH_DIVE_EVERY = 5
"""The dives between two fresh ones stay near the best allocation that any has reached."""


class Market(Protocol):
    """A problem's side of the trade. Its rows are the goods, then any others, each at most 1."""

    @property
    def goods(self) -> int: ...

    @property
    def cutoff(self) -> float:
        """The bound that would close the gap."""
        ...

    def scales(self, prices: Floats) -> Floats:
        """For each row, a change of its price that users notice but that upsets few of them."""
        ...

    def survey(self, prices: Floats) -> tuple[float, Columns]:
        """The Lagrangian bound at these finite prices, and a good column for each user.

        It may also shortlist what the users will choose from at prices nearby.
        """
        ...

    def prove(self, bound: float) -> None:
        """Report the bound of a survey."""
        ...

    def bids(self, prices: Floats) -> Columns:
        """A good column for each user, found quickly, at its row of `prices` or at the only row."""
        ...

    def settle(self, favourites: Columns, owner: Ints, prices: Floats) -> None:
        """Look for a solution near these columns. `owner` has a claimant of each good, if any."""
        ...


class Trading:
    """The search for prices and solutions in one market."""

    def __init__(
        self, market: Market, prices: Floats, progress: Progress, *, proves: bool = True
    ) -> None:
        self._market, self._progress, self._proves = market, progress, proves
        self.bound, columns = self._survey(prices)
        self.prices = prices
        """Those of `bound`, the best so far, but for rows that have changed since."""
        self.bundle = Bundle(columns, prices)
        self._stride = 1.0
        """In units of the market's scales."""
        self.dives = 0
        self._best_owner: Ints | None = None
        self._best_cost = sys.float_info.max
        self._surveys = 0
        self._stall = Stall(_SURVEYS_OF_PATIENCE)

    @property
    def _over(self) -> bool:
        return self._progress.done or self.bound >= self._market.cutoff

    def run(self, patience: int) -> None:
        """Raise the bound and dive by turns, until `patience` turns have left the gap as it was."""
        for _ in self.surveys(patience):
            pass

    def surveys(self, patience: int) -> Iterator[None]:
        """As `run`, with a pause after each survey in which the market may change its rows."""
        stall = Stall(patience)
        while not self._over:
            with self._progress.phase("ascent"):
                self._ascend()
            if self._surveys % _SURVEYS_PER_SETTLING == 0 and not self._over:
                self._settle(self.bundle)
            yield
            if self._stall.stalled(self.bound, self._market.cutoff):
                self.dive()
                if stall.stalled(self.bound - self._market.cutoff, 0.0):
                    return

    def dive(self) -> None:
        """Look for an allocation near the present mixture."""
        market, progress = self._market, self._progress
        anchor = self._best_owner if self.dives % _FRESH_DIVE_EVERY else None
        scales = market.scales(self.prices)
        dive = Dive(self.bundle, market.goods, scales, progress.budget.rng, anchor)
        self.dives += 1
        progress.count("dives")
        while not dive.finished and not self._over:
            with progress.phase("diving"):
                dive.trade(market.bids)
            if dive.finished or dive.rounds % _ROUNDS_PER_SETTLING == 0:
                owner = self._settle(dive.bundle)
                if dive.cost <= self._best_cost:
                    self._best_owner, self._best_cost = owner, dive.cost

    def change_rows(self, former: Ints, columns: Columns) -> None:
        """Take the bundle's columns in new rows, each with its former number or −1."""
        bundle = self.bundle
        bundle.columns, bundle.centre = columns, np.append(bundle.centre, 0.0)[former]
        self.prices = np.append(self.prices, 0.0)[former]

    def _survey(self, prices: Floats) -> tuple[float, Columns]:
        bound, columns = self._market.survey(prices)
        if self._proves:
            self._market.prove(bound)
        return bound, columns

    def _ascend(self) -> None:
        """Some rounds on the shortlists, and a survey that shows whether they led astray."""
        bundle = self.bundle
        for _ in range(min(1 + 2 * self._surveys, _MOST_ROUNDS_PER_SURVEY)):
            self._trade()
            if self._progress.budget.expired:
                return
        self._surveys += 1
        if not np.isfinite(bundle.centre).all():
            bundle.centre = self.prices
        bound, columns = self._survey(bundle.centre)
        bundle.add(columns)
        if bound > self.bound:
            self.bound, self.prices = bound, bundle.centre
        else:
            bundle.centre = (bundle.centre + self.prices) / 2
            self._stride = max(self._stride / 2, 1.0)

    def _trade(self) -> None:
        market, bundle = self._market, self.bundle
        prices = bundle.solve(self._stride * market.scales(bundle.centre))
        promised = bundle.model(prices)
        bundle.add(market.bids(prices[None]))
        at_centre, kept = bundle.model(bundle.centre), 0.0
        if promised > at_centre:
            kept = (bundle.model(prices) - at_centre) / (promised - at_centre)
        following = min(max(kept, _LEAST_FOLLOWING), 1.0)
        bundle.centre = bundle.centre + following * (prices - bundle.centre)
        stride = self._stride * (_LONGER if kept > _KEPT_PROMISE else _SHORTER)
        self._stride = min(max(stride, 1.0), _LONGEST_STRIDE)
        self._progress.count("iterations")

    def _settle(self, bundle: Bundle) -> Ints:
        goods, favourites = self._market.goods, bundle.favourites()
        claims = usage(favourites, np.ones(bundle.users), bundle.users, bundle.centre.size)
        claims = (claims * (1 + bundle.shares()))[:, :goods]
        owner = np.where(claims.any(axis=0), claims.argmax(axis=0), NOBODY)
        self._market.settle(favourites, owner.copy(), bundle.centre)
        return owner
