"""From prices to the owners of the subchannels, and from owners to an allocation."""

import numpy as np

from ....channel.arrays import Floats, Ints
from ...engines.kernel import kernel
from .choices import IDLE, Menu, Scope, total
from .pricing import best_loading

_FIRST_PREMIUM = 0.01
_MAX_RAISES = 30
_FIRST_RISE = 0.05
_MAX_PRICE_STEPS = 12
_PRICE_PRECISION = 0.03


@kernel
def deal_subchannels(
    menu: Menu, scope: Scope, prices: Floats, turns: Ints, fewest: Ints, owner: Ints
) -> None:
    """Let each user who owns nothing take, in turn, its best loading of the free subchannels.

    A user who would leave too few for the others pays a growing premium on every subchannel.
    """
    needs, spare = fewest.copy(), 0
    for user in owner:
        if user == IDLE:
            spare += 1
        else:
            needs[user] = 0
    for need in needs:
        spare -= need

    asked, loading = prices.copy(), np.empty_like(owner)
    for turn in range(turns.size):
        user = int(turns[turn])
        if needs[user] == 0:
            continue
        premium, taken = 0.0, 0
        for _ in range(_MAX_RAISES):
            for subchannel in range(owner.size):
                free = owner[subchannel] == IDLE
                asked[subchannel] = prices[subchannel] + premium if free else np.inf
            value, _ = best_loading(menu, scope, user, asked, menu.user_power_w[user], loading)
            taken = 0
            for choice in loading:
                taken += choice != IDLE
            if taken <= needs[user] + max(spare, 0):
                break
            premium = max(3 * premium, _FIRST_PREMIUM * value / taken)
        spare -= taken - needs[user]
        for subchannel in range(owner.size):
            if loading[subchannel] != IDLE:
                owner[subchannel] = user


@kernel
def load_subchannels(
    menu: Menu, scope: Scope, power_price: float, turns: Ints, owner: Ints
) -> tuple[Ints, float]:
    """An allocation in which each user has the best modes on its own and the free subchannels.

    A search from `power_price` finds about the least price at which the total limit holds, which
    is returned too. Then the users, in turn, spend what is left of the limit. `owner` is brought
    up to date, and the allocation may be infeasible.
    """
    allocation = np.full(owner.size, IDLE)
    too_low, enough, rise = 0.0, np.inf, _FIRST_RISE
    for steps_left in range(_MAX_PRICE_STEPS, -1, -1):
        for turn in range(turns.size):
            user = int(turns[turn])
            _reload(menu, scope, user, power_price, menu.user_power_w[user], owner, allocation)
        cost = total(menu.cost, allocation)
        fits = total(menu.power_w, allocation) <= menu.total_power_w
        too_low, enough = (too_low, power_price) if fits else (power_price, enough)
        if enough == np.inf:
            power_price = max(power_price * (1 + rise), rise * cost)
        elif steps_left < 2 or enough - too_low <= _PRICE_PRECISION * max(enough, cost):
            if fits:
                break
            power_price = enough
        else:
            power_price = max(enough / (1 + rise), np.sqrt(too_low) * np.sqrt(enough))
        rise *= 3

    for turn in range(turns.size):
        user = int(turns[turn])
        left_w = menu.total_power_w - total(menu.power_w, allocation)
        if left_w < 0:
            break
        for subchannel in range(owner.size):
            if owner[subchannel] == user and allocation[subchannel] != IDLE:
                left_w += menu.power_w[allocation[subchannel]]
        _reload(menu, scope, user, 0.0, min(left_w, menu.user_power_w[user]), owner, allocation)
    return allocation, power_price


@kernel
def _reload(
    menu: Menu,
    scope: Scope,
    user: int,
    power_price: float,
    limit_w: float,
    owner: Ints,
    allocation: Ints,
) -> None:
    asked, loading = np.full(owner.size + 1, power_price), np.empty_like(owner)
    for subchannel in range(owner.size):
        available = owner[subchannel] == IDLE or owner[subchannel] == user
        asked[subchannel] = 0.0 if available else np.inf
    best_loading(menu, scope, user, asked, limit_w, loading)
    if total(menu.power_w, loading) > 0:
        for subchannel in range(owner.size):
            if asked[subchannel] == 0:
                allocation[subchannel] = loading[subchannel]
                owner[subchannel] = IDLE if loading[subchannel] == IDLE else user
