"""A bound over all the numbers of seats within given ranges, in the model of `pooling`.

Charge π(g) for a seat of gain g, with π convex, and reward rate at W ≥ 0. A user with demand d and
n seats then costs at least n·ψ(d/n), where ψ(q) is the least of e^y − W·y + π(g) over y + g ≥ q.
So W·Σ n·y ≤ volume + Σ π(g) − Σ n·ψ(d/n) for every allocation. The last sum is separable and convex
in the whole numbers n, so exchanges of single seats minimise it exactly.

Any π and W give a bound. Good ones are the multipliers of a mixture of counts, which the method of
Frank and Wolfe moves towards each minimiser in turn.

Invariant: every tariff is convex with slopes of at least 0, since its levels fall from kink to kink
and end at W. So by Jensen's inequality a user pays for its seats at least n·π of their mean gain,
and n·ψ(d/n) is convex in n. `_seat_cost` takes a tangent of ψ, and `_cheapest` takes off all that
further exchanges could save: both err low. So `bound` holds after every iteration, for all counts
in the ranges, however poor the mixture is.
"""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.tolerances import ROUNDING
from ...engines.kernel import kernel, monotonic_s
from ...engines.tolerances import NEGLIGIBLE_WEIGHT
from .pooling import Band, base_level, pool_levels, rate_bound

_MAX_ITERATIONS = 60
_HEADROOM = 2.0
"""Log levels are priced up to this far above the one that would take all power for one seat."""


class _Tariff(NamedTuple):
    """A piecewise linear π, from the best gain down. Its slope is a water level less W."""

    gain: Floats
    """At each kink."""
    price: Floats
    """At each kink."""
    log_level: Floats
    """Just above each kink, and last below them all."""
    base: float


@kernel
def bound_counts(
    band: Band,
    fewest: Ints,
    most: Ints,
    bound: float,
    cutoff: float,
    gap: float,
    time_limit_s: float,
    mixture: Floats,
    best: Ints,
) -> tuple[float, float]:
    """Tighten `bound`, to −∞ if no counts are feasible. Returns it, and the bound of `best`.

    `best` gets the best counts seen, and `mixture` the fractional ones, which it also starts from.
    """
    deadline_s, users = monotonic_s() + time_limit_s, band.demand.size
    counts, whole, order = (
        _apportion(band, fewest, most, mixture),
        np.empty(users),
        np.arange(users),
    )
    pair_order, best_rate, demand = np.arange(2 * users), -math.inf, 0.0
    for user in range(users):
        mixture[user] = best[user] = counts[user]
        demand += band.demand[user]
    for iteration in range(_MAX_ITERATIONS):
        for user in range(users):
            whole[user] = counts[user]
        rate = rate_bound(band, whole, whole, band.demand, int(np.int64(0)), order)
        if rate > best_rate:
            best_rate = rate
            for user in range(users):
                best[user] = counts[user]
        if bound <= best_rate * (1 + gap / 4):
            break

        tariff = _tariff(band, mixture, pair_order)
        surplus = (
            band.volume + _revenue(band, tariff) - _cheapest(band, tariff, fewest, most, counts)
        )
        if tariff.base > 0:
            bound = min(bound, band.best_gains[-1] + surplus / tariff.base)
        if bound < demand * (1 - ROUNDING) or (tariff.base == 0 and surplus < 0):
            return -math.inf, best_rate
        if bound <= cutoff or monotonic_s() > deadline_s:
            break
        for user in range(users):
            mixture[user] += 2 / (iteration + 4) * (counts[user] - mixture[user])
    return bound, best_rate


@kernel
def _apportion(band: Band, fewest: Ints, most: Ints, mixture: Floats) -> Ints:
    """Whole counts near `mixture` that fill the band, evening out the demand per seat."""
    counts, spare = fewest.copy(), band.gain.size
    for user in range(counts.size):
        counts[user] = min(max(int(mixture[user]), fewest[user]), most[user])
        spare -= counts[user]
    step = 1 if spare > 0 else -1
    for _ in range(abs(spare)):
        chosen, urgency = -1, -math.inf
        for user in range(counts.size):
            load = step * band.demand[user] / min(counts[user], counts[user] + step)
            if fewest[user] <= counts[user] + step <= most[user] and load > urgency:
                chosen, urgency = user, load
        counts[chosen] += step
    return counts


@kernel
def _tariff(band: Band, mixture: Floats, order: Ints) -> _Tariff:
    """The multipliers when each user is split between the whole counts around its mixed one."""
    size, last = order.size, band.gain.size - 1
    seats, need, log_level = np.empty(size), np.empty(size), np.empty(size)
    for part in range(size):
        user = part // 2
        count = math.floor(mixture[user] + NEGLIGIBLE_WEIGHT) + part % 2
        weight = 1 - abs(mixture[user] - count)
        weight = weight if weight > NEGLIGIBLE_WEIGHT else 0.0
        seats[part], need[part] = weight * count, weight * band.demand[user]
    pool_levels(band.best_gains, seats, seats, need, order, log_level)
    base = base_level(seats, log_level, band.volume)

    gain, price, levels = np.empty(size + 1), np.zeros(size + 1), np.empty(size + 2)
    lowest, highest = math.log(base), math.log(band.volume) + _HEADROOM
    levels[0], kinks, offset = highest + _HEADROOM, 0, 0.0
    for place in range(size + 1):
        level = lowest
        if place < size:
            level = min(max(log_level[order[place]], lowest), highest)
        if level < levels[kinks]:
            # Between two seats any gain will do as the kink; the middle favours neither side.
            above, below = (
                int(max(offset - NEGLIGIBLE_WEIGHT, 0.0)),
                int(offset + NEGLIGIBLE_WEIGHT),
            )
            gain[kinks] = (band.gain[min(above, last)] + band.gain[min(below, last)]) / 2
            kinks += 1
            levels[kinks] = level
        offset += seats[order[place]] if place < size else 0.0
    for kink in range(kinks - 2, -1, -1):
        slope = math.exp(levels[kink + 1]) - base
        price[kink] = price[kink + 1] + slope * (gain[kink] - gain[kink + 1])
    return _Tariff(gain[:kinks], price[:kinks], levels[: kinks + 1], base)


@kernel
def _revenue(band: Band, tariff: _Tariff) -> float:
    """Σ π(g) over all seats."""
    total, kink = 0.0, 0
    slope = math.exp(tariff.log_level[1]) - tariff.base
    for gain in band.gain:
        while kink + 1 < tariff.gain.size and gain < tariff.gain[kink + 1]:
            kink += 1
            slope = math.exp(tariff.log_level[kink + 1]) - tariff.base
        total += tariff.price[kink] + slope * (gain - tariff.gain[kink])
    return total


@kernel
def _cheapest(band: Band, tariff: _Tariff, fewest: Ints, most: Ints, counts: Ints) -> float:
    """Exchange seats until `counts` minimise Σ n·ψ(d/n). Returns that, less its rounding error."""
    cost, stale = np.empty((counts.size, 3)), np.ones(counts.size, np.bool_)
    while True:
        taker, giver, total, size = 0, 0, 0.0, 0.0
        saving, loss = -math.inf, math.inf
        for user in range(counts.size):
            if stale[user]:
                for side in range(3):
                    count = counts[user] + side - 1
                    cost[user, side] = math.inf
                    if fewest[user] <= count <= most[user]:
                        cost[user, side] = count * _seat_cost(tariff, band.demand[user] / count)
                stale[user] = False
            total += cost[user, 1]
            size += abs(cost[user, 1]) + counts[user]
            if cost[user, 1] - cost[user, 2] > saving:
                taker, saving = user, cost[user, 1] - cost[user, 2]
            if cost[user, 0] - cost[user, 1] < loss:
                giver, loss = user, cost[user, 0] - cost[user, 1]
        if taker == giver or not saving - loss > ROUNDING * size:
            # By convexity, no further exchange of a seat could save more than the best one.
            return total - ROUNDING * size - band.gain.size * max(saving - loss, 0.0)
        counts[taker] += 1
        counts[giver] -= 1
        stale[taker] = stale[giver] = True


@kernel
def _seat_cost(tariff: _Tariff, load: float) -> float:
    """ψ(load), as the value of its tangent there."""
    kink = 0
    while kink + 1 < tariff.gain.size and load - tariff.gain[kink] < tariff.log_level[kink + 1]:
        kink += 1
    needed = load - tariff.gain[kink]
    log_level = min(max(needed, tariff.log_level[kink + 1]), tariff.log_level[kink])
    level = math.exp(log_level)
    return level * (1 - log_level) + (level - tariff.base) * needed + tariff.price[kink]
