"""Improves an assignment by moving and swapping subcarriers.

With the base water level W held, power has a price and the users come apart: each costs
power − W·weight·rate, at the level that meets its demand. A change touches two of these costs.
"""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.tolerances import MAGNIFIED_ROUNDING
from ...engines.kernel import kernel, monotonic_s
from ..system import System
from ..water_filling import list_owned, meet_demand

_PENALTY = 1e3
"""How far a user's ceiling lies above any level that the budget could pay for."""


class _Share(NamedTuple):
    """What a user has at its water level."""

    level: float
    log_level: float
    rate: float
    power: float
    width: float
    """The bandwidth that is neither dry nor capped, and so follows the level."""


@kernel
def sweep(system: System, owner: Ints, base: float, time_limit_s: float) -> bool:
    """Make the best move or swap of each subcarrier in turn. Returns whether any was made."""
    deadline_s, users, size = monotonic_s() + time_limit_s, system.demand.size, owner.size
    noise, gain, max_rate, channel = system.noise, system.gain, system.max_rate, system.channel
    bandwidth, cap, demand = system.bandwidth, system.cap, system.demand
    lowest, highest, cost = np.empty(users), np.empty(users), np.empty(users)
    table = np.empty((users, 5))
    for user in range(users):
        best_gain = -math.inf
        for i in range(size):
            best_gain = max(best_gain, gain[channel[user], i])
        lowest[user] = base * system.weight[user]
        highest[user] = _PENALTY * (base + system.budget + math.exp(-best_gain))
        cost[user] = _cost(system, owner, user, lowest[user], highest[user], table[user])

    def share(user: int) -> _Share:
        return _Share(
            table[user, 0], table[user, 1], table[user, 2], table[user, 3], table[user, 4]
        )

    def changed_by(had: _Share, user: int, i: int, sign: float) -> _Share:
        c = channel[user]
        return _add(had, sign, bandwidth[i], noise[c, i], gain[c, i], cap[i], max_rate[c, i])

    scratch, changed = np.empty(5), False
    for i in range(size):
        if monotonic_s() > deadline_s:
            break
        giver = int(owner[i])
        without = changed_by(share(giver), giver, i, -1.0)
        best_taker, best_back, best_saving = int(np.int64(-1)), int(np.int64(-1)), 0.0
        # A negative `back` stands for a plain move, to the user −1 − back.
        for back in range(-users, size):
            taker = int(owner[back]) if back >= 0 else -1 - back
            if taker == giver:
                continue
            gives, takes = without, changed_by(share(taker), taker, i, 1.0)
            if back >= 0:
                gives, takes = (
                    changed_by(gives, giver, back, 1.0),
                    changed_by(takes, taker, back, -1.0),
                )
            before = cost[giver] + cost[taker]
            target = before - best_saving - MAGNIFIED_ROUNDING * (abs(before) + 1)
            # Three tests, each dearer than the last: at the old levels, at estimated ones, exactly.
            after = _cost_at(gives, demand[giver], lowest[giver])
            if after + _cost_at(takes, demand[taker], lowest[taker]) >= target:
                continue
            after = _estimate(gives, demand[giver], lowest[giver], highest[giver])
            if after + _estimate(takes, demand[taker], lowest[taker], highest[taker]) >= target:
                continue
            _exchange(owner, i, taker, back)
            after = _cost(system, owner, giver, lowest[giver], highest[giver], scratch)
            after += _cost(system, owner, taker, lowest[taker], highest[taker], scratch)
            _exchange(owner, i, giver, back)
            if after < target:
                best_taker, best_back, best_saving = taker, back, before - after
        if best_taker >= 0:
            _exchange(owner, i, best_taker, best_back)
            for user in (giver, best_taker):
                cost[user] = _cost(system, owner, user, lowest[user], highest[user], table[user])
            changed = True
    return changed


@kernel
def _exchange(owner: Ints, i: int, taker: int, back: int) -> None:
    if back >= 0:
        owner[back] = owner[i]
    owner[i] = taker


@kernel
def _add(
    had: _Share, sign: float, bandwidth: float, noise: float, gain: float, cap: float, most: float
) -> _Share:
    """The share with a subcarrier more or fewer, at the same level."""
    power, rate, width = bandwidth * had.level - noise, 0.0, 0.0
    if power >= cap:
        power, rate = cap, most
    elif power > 0:
        rate, width = bandwidth * (had.log_level + gain), bandwidth
    else:
        power = 0.0
    rate, power = had.rate + sign * rate, had.power + sign * power
    return _Share(had.level, had.log_level, rate, power, had.width + sign * width)


@kernel
def _cost_at(share: _Share, demand: float, lowest: float) -> float:
    """The cost with the shortfall priced at this level. It is greatest at the right level."""
    return share.power - lowest * share.rate + (share.level - lowest) * (demand - share.rate)


@kernel
def _estimate(share: _Share, demand: float, lowest: float, highest: float) -> float:
    """The cost at the right level, provided that no subcarrier dries up or reaches its cap."""
    if share.width < MAGNIFIED_ROUNDING or share.level == 0:
        return _cost_at(share, demand, lowest)
    rise = (demand - share.rate) / share.width
    level = share.level * math.exp(rise)
    if not lowest <= level <= highest:
        level = min(max(level, lowest), highest)
        rise = math.log(level / share.level)
    rate, power = share.rate + share.width * rise, share.power + share.width * (level - share.level)
    return _cost_at(_Share(level, 0.0, rate, power, 0.0), demand, lowest)


@kernel
def _cost(
    system: System, owner: Ints, user: int, lowest: float, highest: float, out: Floats
) -> float:
    """The user's cost, with its share in `out`. The ceiling on the level prices unmet demand."""
    owned = np.empty(owner.size, np.int64)
    owned = owned[: list_owned(owner, user, owned)]
    needed = math.exp(meet_demand(system, user, owned, np.empty(owned.size)))
    level, c = min(max(needed, lowest), highest), system.channel[user]
    share = _Share(level, math.log(level), 0.0, 0.0, 0.0)
    for k in range(owned.size):
        i = int(owned[k])
        noise, gain, most = system.noise[c, i], system.gain[c, i], system.max_rate[c, i]
        share = _add(share, 1.0, system.bandwidth[i], noise, gain, system.cap[i], most)
    out[0], out[1], out[2], out[3], out[4] = share
    return _cost_at(share, system.demand[user], lowest)
