"""The bound for shared noise and equal bandwidths, when each user's number of seats is known.

A user with n subcarriers ("seats") of gains g at the log level y carries n·y + Σg, and needs the
power n·e^y − Σ noise. This lets power go negative, so it relaxes the problem, by little at high
SNR. All that the assignment then decides is how the gains are shared, and the bound keeps of that
only this: a group of users with k seats gets at most the k best gains.

Invariant of `pool_levels`: the pools are runs of `order`, each with the next best seats. A pool is
closed only if at its one level no part of it needs more gain than that part's own best seats hold.
The part that is furthest short is a prefix in the order of shortfall per free seat, since the sum
of the best gains is concave, so testing the prefixes tests all parts. That part needs a higher
level than the rest, so levels fall from pool to pool, and each run of the first pools uses up the
best seats. No other sharing of the gains can then need less power, or leave more rate. A split that
is skipped as a rounding error only evens the levels further, which raises the bound.
"""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.tolerances import ROUNDING
from ...engines.kernel import kernel


class Band(NamedTuple):
    """The subcarriers, best first, and the users who have a demand."""

    subcarrier: Ints
    """The index in the system of each seat."""
    user: Ints
    """The index in the system of each user."""
    gain: Floats
    best_gains: Floats
    """The sum of the k best gains, for k from 0."""
    demand: Floats
    volume: float
    """The limit on Σ n·e^y: the budget plus all noise."""


@kernel
def rate_bound(
    band: Band, seats: Floats, free: Floats, need: Floats, taken: int, order: Ints
) -> float:
    """The most total rate once the `taken` best seats have owners; −∞ if demands cannot be met.

    Of its `seats`, each user has `free` still to fill, and `need` is its demand less the gains
    that it holds. `order` is any permutation of the users, and is fastest left as it was.
    """
    log_level = np.empty(seats.size)
    pool_levels(band.best_gains[taken:], seats, free, need, order, log_level)
    base = base_level(seats, log_level, band.volume)
    if base == 0:
        return -math.inf
    rate, log_base = band.best_gains[-1], math.log(base)
    for user in range(seats.size):
        rate += seats[user] * max(log_level[user], log_base)
    return rate


@kernel
def pool_levels(
    best_gains: Floats, seats: Floats, free: Floats, need: Floats, order: Ints, log_level: Floats
) -> None:
    """The most even log levels that meet the demands; `order` is left with the highest first.

    The possible shares of gain form a base polytope, whose most even point minimises every convex
    function of the levels at once. Fujishige's decomposition finds it: try one level for a pool of
    users, and split off the group that it leaves furthest short, to be served from the best seats.
    """
    key, ends_pool = np.empty(seats.size), np.zeros(seats.size, np.bool_)
    ends_pool[-1] = True
    first, offset = 0, 0.0
    while first < seats.size:
        end, pool_seats, pool_free, pool_need = first, 0.0, 0.0, 0.0
        while end == first or not ends_pool[end - 1]:
            user = int(order[end])
            pool_seats += seats[user]
            pool_free += free[user]
            pool_need += need[user]
            end += 1
        spent = _interpolate(best_gains, offset)
        level = (pool_need - _interpolate(best_gains, offset + pool_free) + spent) / pool_seats

        for place in range(first, end):  # An insertion sort, since the order changes little.
            user = int(order[place])
            short = need[user] - seats[user] * level
            key[user] = short / free[user] if short != 0 or free[user] > 0 else -math.inf
            log_level[user] = level
            while place > first and key[order[place - 1]] < key[user]:
                order[place] = order[place - 1]
                place -= 1
            order[place] = user

        split, worst = -1, ROUNDING * (abs(pool_need) + abs(spent) + pool_seats)
        short, reach = spent, offset
        for place in range(first, end - 1):
            user = int(order[place])
            short += need[user] - seats[user] * level
            reach += free[user]
            if short - _interpolate(best_gains, reach) > worst:
                split, worst = place, short - _interpolate(best_gains, reach)
        if split >= 0:
            ends_pool[split] = True
        else:
            first, offset = end, offset + pool_free


@kernel
def base_level(seats: Floats, log_level: Floats, volume: float) -> float:
    """The level W at which Σ seats·max(level, W) is `volume`, or 0 if the levels exceed it."""
    base = math.inf
    while True:
        left, width, log_base = volume, 0.0, math.log(base)
        for user in range(seats.size):
            if log_level[user] <= log_base:
                width += seats[user]
            elif seats[user] > 0:
                left -= seats[user] * math.exp(log_level[user])
        if left <= 0 or width == 0:
            return 0.0
        if left / width >= base:
            return base
        base = left / width


@kernel
def _interpolate(best_gains: Floats, seats: float) -> float:
    whole = min(int(seats), best_gains.size - 1)
    if whole == best_gains.size - 1:
        return best_gains[whole]
    return best_gains[whole] + (seats - whole) * (best_gains[whole + 1] - best_gains[whole])
