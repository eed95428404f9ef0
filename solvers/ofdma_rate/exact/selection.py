"""One user's best set of subcarriers, when each of them and power have a price.

With a multiplier λ ≥ 0 on the user's demand d, each subcarrier has a profit of its own: the most
that (weight + λ)·rate − μ·power reaches there, less its price. No set that meets the demand is
worth more than the sum of its profits less λ·d. So for any n, λ₁ and λ₂ the user's value is at most
the greater of

- the best sum of at most n profits at λ₁, less λ₁·d, and
- the best sum of more than n profits at λ₂, less λ₂·d.

With one multiplier for both, a user could make do with a fraction of its last subcarrier. Where
users have only a few each, that is nearly all of the gap which the bound of `dual` leaves.
"""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.tolerances import ROUNDING
from ...engines.kernel import kernel
from ..system import System
from ..water_filling import meet_demand
from .dual import pour

_MOST_STEPS = 12
_SETTLED = 1e-5
"""A set this near to the bound, relative to the sums in it, ends the search for a multiplier."""
_FIRST_LEAP, _LEAP_GROWTH = 0.1, 3.0
"""Of the log of the water level, while only one end of its range is known."""
_MOST_LOG_LEVEL = 500.0


class Selection(NamedTuple):
    """The best set found for each user so far, and where the search for the next one starts."""

    chosen: np.ndarray
    """user × subcarrier, true or false."""
    rate: Floats
    power: Floats
    value: Floats
    """Weighted rate less prices; −∞ while no set is known to meet the demand."""
    log_level: Floats
    """Of the water: ln((weight + λ)/μ)."""
    multipliers: Floats
    """3 × user: the λ of the last bound for sets of any size, for small ones and for large ones."""


def new_selection(system: System) -> Selection:
    users = system.demand.size
    chosen, (rate, power, value, log_level) = (
        np.zeros((users, system.cap.size), np.bool_),
        np.zeros((4, users)),
    )
    return Selection(chosen, rate, power, value, log_level, np.zeros((3, users)))


@kernel
def select(
    system: System, user: int, among: Ints, prices: Floats, power_price: float, selection: Selection
) -> float:
    """Find a good set `among` these subcarriers. Returns a bound on the value of all such sets."""
    selection.value[user] = -math.inf
    start = selection.log_level[user]
    market = (among, prices, power_price)
    bound, price, count, start = _descend(system, user, market, (0, among.size), start, selection)
    low_price = high_price = price
    if bound - selection.value[user] > _SETTLED * abs(bound) and count < among.size:
        fewer, low_price, _, _ = _descend(system, user, market, (0, count), start, selection)
        more, high_price, _, _ = _descend(
            system, user, market, (count + 1, among.size), start, selection
        )
        bound = min(bound, max(fewer, more))
    for row, each in enumerate((price, low_price, high_price)):
        selection.multipliers[row, user] = each
    return bound


@kernel
def _descend(
    system: System,
    user: int,
    market: tuple[Ints, Floats, float],
    counts: tuple[int, int],
    log_level: float,
    selection: Selection,
) -> tuple[float, float, int, float]:
    """Minimise the bound for sets of so many subcarriers over λ, by cutting planes.

    The bound is convex in λ, and its slope is the best set's rate less the demand. Returns the
    least bound seen and its λ, the size of a mixture of sets that just meets the demand, rounded
    down, and the last log level.
    """
    among, prices, power_price = market
    demand, weight = system.demand[user], system.weight[user]
    if counts[1] == 0:
        return 0.0 if demand == 0 else -math.inf, 0.0, 0, log_level
    members, profit = np.empty(among.size, np.int64), np.empty(among.size)
    base = math.log(weight / power_price)
    least, price, count, leap = math.inf, 0.0, 0, _FIRST_LEAP
    # Each end of the range is a log level, with the bound, its slope and the set's size there.
    low, high = (-math.inf, 0.0, -demand, 0), (math.inf, 0.0, 0.0, 0)
    for _ in range(_MOST_STEPS):
        log_level = min(max(log_level, base), _MOST_LOG_LEVEL)
        worth = max(power_price * math.exp(log_level), weight)
        count = _best_set(system, user, market, worth, counts, members, profit)
        rate, power, rent = _totals(system, user, members[:count], prices, worth / power_price)
        owed, paid = (worth - weight) * demand, power_price * power + rent
        rounding = ROUNDING * (worth * rate + owed + paid)
        bound = worth * rate - owed - paid + rounding
        if bound < least:
            least, price = bound, float(worth - weight)
        needed, value = _try_set(system, user, members[:count], power_price, rent, selection)
        if rate < demand:
            low = (log_level, bound, rate - demand, count)
        else:
            high = (log_level, bound, rate - demand, count)
        precision = _SETTLED * (weight * demand + paid)
        if least <= max(value, selection.value[user]) + precision or high[0] <= base:
            break

        if low[0] < needed < high[0]:
            log_level = needed
        elif low[0] == -math.inf or high[0] == math.inf:
            log_level += leap if rate < demand else -leap
            leap *= _LEAP_GROWTH
        else:
            low_worth, high_worth = power_price * math.exp(low[0]), power_price * math.exp(high[0])
            step = (low[1] - high[1] + high[2] * (high_worth - low_worth)) / (high[2] - low[2])
            if least <= low[1] + low[2] * step + precision:
                break
            log_level = math.log(min(max(low_worth + step, low_worth), high_worth) / power_price)
    if high[0] < math.inf and low[2] < 0:
        count = int(low[3] + (high[3] - low[3]) * low[2] / (low[2] - high[2]))
    return least, price, count, log_level


@kernel
def _best_set(
    system: System,
    user: int,
    market: tuple[Ints, Floats, float],
    worth: float,
    counts: tuple[int, int],
    members: Ints,
    profit: Floats,
) -> int:
    """Write the most profitable set of an allowed size to the start of `members`, and count it."""
    among, prices, power_price = market
    level = worth / power_price
    log_level, count = math.log(level), 0
    for place, i in enumerate(among):
        power, rate = pour(level, log_level, link_of(system, user, int(i)))
        members[place], profit[place] = i, worth * rate - power_price * power - prices[i]
        count += profit[place] > 0
    count = min(max(count, counts[0]), counts[1])
    _partition(members, profit, count)
    return count


@kernel
def _partition(members: Ints, profit: Floats, count: int) -> None:
    """Move the `count` greatest profits to the front, by Hoare's selection."""
    first, last = 0, profit.size - 1
    while first < count <= last:
        pivot, left, right = profit[count], first, last
        while left <= right:
            while profit[left] > pivot:
                left += 1
            while profit[right] < pivot:
                right -= 1
            if left <= right:
                profit[left], profit[right] = profit[right], profit[left]
                members[left], members[right] = members[right], members[left]
                left, right = left + 1, right - 1
        first, last = left if right < count else first, right if count < left else last


@kernel
def _totals(
    system: System, user: int, members: Ints, prices: Floats, level: float
) -> tuple[float, float, float]:
    """The rate, the power and the prices of a set at a water level."""
    log_level = math.log(level)
    rate = power = rent = 0.0
    for i in members:
        own_power, own_rate = pour(level, log_level, link_of(system, user, int(i)))
        rate, power, rent = rate + own_rate, power + own_power, rent + float(prices[i])
    return rate, power, rent


@kernel
def link_of(system: System, user: int, i: int) -> tuple[float, ...]:
    """A user's subcarrier i, as `pour` takes it."""
    c = system.channel[user]
    return (
        system.bandwidth[i],
        system.noise[c, i],
        system.gain[c, i],
        system.cap[i],
        system.max_rate[c, i],
    )


@kernel
def _try_set(
    system: System, user: int, members: Ints, power_price: float, rent: float, selection: Selection
) -> tuple[float, float]:
    """Keep a set if it is the user's best so far. Returns its own best log level and its value."""
    needed = meet_demand(system, user, members, np.empty(members.size))
    if needed == math.inf:
        return needed, -math.inf
    needed = max(needed, math.log(system.weight[user] / power_price))
    rate, power, _ = _totals(system, user, members, system.cap, math.exp(needed))
    value = system.weight[user] * rate - power_price * power - rent
    if value > selection.value[user]:
        selection.value[user], selection.log_level[user] = value, needed
        selection.rate[user], selection.power[user] = rate, power
        selection.chosen[user].fill(False)
        for i in members:
            selection.chosen[user, i] = True
    return needed, value
