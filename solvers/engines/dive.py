"""From a mixture of columns to one for each user, by penalties that part the users.

First users grow loyal: a good costs more to all but its main holder. That leads to a vertex at
little cost. Then they bear grudges: each good that is still shared costs its lesser holders more
and more. Unlike fixing, a penalty never leaves a user without a column, and it can be undone.
"""

import copy
import math
from collections.abc import Callable

import numpy as np

from ...channel.arrays import Floats, Ints
from .bundle import Bundle
from .columns import Columns, usage

_LOYALTIES = np.geomspace(0.13, 1.0, 60)
"""For each round. Like all penalties here, they are in units of a good's scale."""
_FIRST_GRUDGE, _GRUDGE_GROWTH, _GRUDGE_DECAY = 0.25, 1.025, 0.97
_MOST_ROUNDS = 220
_ANCHOR_PENALTY, _ROUNDS_SPARED_BY_ANCHOR = 0.15, 30
_MEMORY = 0.3
"""The weight of the latest round in the mean of each user's shares."""
_WHIM = 0.3
"""The spread of a random factor on each share, so that no two dives are alike."""
_STRIDE, _FOLLOWING = 2.5, 0.4


class Dive:
    """Works on a copy of a bundle, whose first rows are the goods."""

    def __init__(
        self,
        bundle: Bundle,
        goods: int,
        scales: Floats,
        rng: np.random.Generator,
        anchor: Ints | None = None,
    ) -> None:
        """With an `anchor`, an owner for each good, it stays near that allocation."""
        self.bundle = copy.deepcopy(bundle)
        self.rounds = 0
        self.cost = math.inf
        """Of the users' favourite columns once they are apart, with any excess in other rows."""
        self._goods, self._scales = goods, scales
        self._everyone = np.arange(bundle.users)[:, None]
        self._held = bundle.shares()[:, :goods]
        self._whim = rng.uniform(1 - _WHIM, 1 + _WHIM, self._held.shape)
        self._grudges, self._anchored = np.zeros((2, *self._held.shape))
        if anchor is not None:
            self.rounds, self._held = _ROUNDS_SPARED_BY_ANCHOR, 1.0 * (anchor == self._everyone)
            self._anchored = _ANCHOR_PENALTY * (self._held.max(axis=0) - self._held)

    @property
    def finished(self) -> bool:
        return self.cost < math.inf or self.rounds >= _MOST_ROUNDS

    def trade(self, bids: Callable[[Floats], Columns]) -> None:
        """One round, in which `bids` gives a column for each user at its own row of prices."""
        bundle, penalties = self.bundle, self._penalties()
        prices = bundle.solve(_STRIDE * self._scales, penalties)
        bundle.centre = bundle.centre + _FOLLOWING * (prices - bundle.centre)
        bundle.add(bids(prices + penalties))
        self.rounds += 1

        favourites = bundle.favourites()
        excess = np.maximum(usage(favourites, np.ones(bundle.users), 1, prices.size)[0] - 1, 0.0)
        if not excess[: self._goods].any():
            self.cost = float(favourites.cost.sum() + prices @ excess)

    def _penalties(self) -> Floats:
        goods, held = self._goods, self._held
        shares = self.bundle.shares()[:, :goods]
        held += _MEMORY * (self._whim * shares - held)
        if (late := self.rounds - _LOYALTIES.size) >= 0:
            lesser = shares * (self._everyone != held.argmax(axis=0))
            self._grudges *= _GRUDGE_DECAY
            self._grudges += _FIRST_GRUDGE * _GRUDGE_GROWTH**late * lesser
        disloyalty = _LOYALTIES[min(self.rounds, _LOYALTIES.size - 1)] * (held.max(axis=0) - held)
        penalties = np.zeros((len(held), self._scales.size))
        penalties[:, :goods] = self._scales[:goods] * (disloyalty + self._grudges + self._anchored)
        return penalties
