"""The master of a proximal bundle method: a mixture of each user's columns, under rows ≤ 1.

The prices maximise the columns' model of the Lagrangian, less Σ (price − centre)²/(2·stride). Its
dual is to minimise the mixture's cost plus Σ price²/(2·stride), where

    price = max(0, centre + stride·(usage − 1)).

Moving weight between two columns of one user at a time solves that roughly, in a few passes over
the entries. A simplex method needs hundreds of dense pivots for the same round, and its vertex
duals leap about. Nothing here is trusted: any prices ≥ 0 give a bound.
"""

import numpy as np

from ...channel.arrays import Floats, Ints
from .columns import Columns, charges, take_columns, usage
from .kernel import kernel

_PASSES = 8
_EXCHANGES_PER_PASS = 4
_MOST_IDLE_ROUNDS = 15


class Bundle:
    """Columns sorted by user, of which each user has at least one."""

    def __init__(self, columns: Columns, centre: Floats) -> None:
        """Start from one column for each user."""
        self.columns = columns
        self.weights = np.ones(columns.cost.size)
        self.centre = centre
        self.users = columns.cost.size
        self._idle_rounds = np.zeros(self.users, np.int64)

    def add(self, columns: Columns) -> None:
        """Take in new columns, and drop those that have long had no weight."""
        pool, none = self.columns.then(columns), np.zeros(columns.cost.size, np.int64)
        idle_rounds = np.append(np.where(self.weights > 0, 0, self._idle_rounds + 1), none)
        kept = np.flatnonzero(idle_rounds < _MOST_IDLE_ROUNDS)
        kept = kept[pool.user[kept].argsort(kind="stable")]
        self.columns, self._idle_rounds = take_columns(pool, kept), idle_rounds[kept]
        self.weights = np.append(self.weights, np.zeros(none.size))[kept]

    def solve(self, stride: Floats, penalties: Floats | None = None) -> Floats:
        """Improve the mixture and return its prices. `penalties`, user × row, add to its cost."""
        columns = self.columns
        if penalties is not None:
            columns = columns._replace(cost=columns.cost + charges(columns, penalties))
        used = usage(columns, self.weights, 1, self.centre.size)[0]
        pressure = self.centre + stride * (used - 1)
        _exchange_weights(columns, self._firsts(), stride, self.weights, pressure)
        return np.maximum(pressure, 0.0)

    def model(self, prices: Floats) -> float:
        """The Lagrangian over the columns held: an estimate from above, and no bound."""
        values = self.columns.cost + charges(self.columns, prices[None])
        return float(np.minimum.reduceat(values, self._firsts()[:-1]).sum() - prices.sum())

    def shares(self) -> Floats:
        """What each user takes of each row."""
        return usage(self.columns, self.weights, self.users, self.centre.size)

    def favourites(self) -> Columns:
        """Each user's column of greatest weight."""
        order = np.lexsort((self.weights, self.columns.user))
        return take_columns(self.columns, order[self._firsts()[1:] - 1])

    def _firsts(self) -> Ints:
        return np.searchsorted(self.columns.user, np.arange(self.users + 1))


@kernel
def _exchange_weights(
    columns: Columns, firsts: Ints, stride: Floats, weights: Floats, pressure: Floats
) -> None:
    """Shift weight from each user's dearest column in use to its cheapest, again and again.

    `pressure` is the price before it is clipped at 0. A step ignores that clip, so it errs short.
    """
    _, cost, start, row, value = columns
    priced, difference = np.empty(cost.size), np.zeros(pressure.size)
    for _ in range(_PASSES):
        for user in range(firsts.size - 1):
            first, end = firsts[user], firsts[user + 1]
            for column in range(first, end):
                total = cost[column]
                for entry in range(np.uint64(start[column]), np.uint64(start[column + 1])):
                    total += max(pressure[row[entry]], 0.0) * value[entry]
                priced[column] = total

            for _ in range(_EXCHANGES_PER_PASS):
                taker = giver = first
                for column in range(first, end):
                    taker = column if priced[column] < priced[taker] else taker
                    if weights[column] > 0 and (
                        weights[giver] == 0 or priced[column] > priced[giver]
                    ):
                        giver = column
                if taker == giver:
                    break
                saving, curvature = cost[giver] - cost[taker], 0.0
                for column, sign in ((taker, 1.0), (giver, -1.0)):
                    for entry in range(start[column], start[column + 1]):
                        difference[row[entry]] += sign * value[entry]
                for column in (taker, giver):
                    for entry in range(start[column], start[column + 1]):
                        here = row[entry]
                        saving -= max(pressure[here], 0.0) * difference[here]
                        curvature += stride[here] * difference[here] ** 2
                        difference[here] = 0.0
                step = saving / curvature if curvature > 0 else np.copysign(1.0, saving)
                step = min(max(step, -weights[taker]), weights[giver])
                for column, change in ((taker, step), (giver, -step)):
                    weights[column] += change
                    for entry in range(start[column], start[column + 1]):
                        pressure[row[entry]] += change * stride[row[entry]] * value[entry]
                priced[taker] = priced[giver] = (priced[taker] + priced[giver]) / 2
