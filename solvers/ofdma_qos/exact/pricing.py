"""A user's cheapest loading when subchannels and power have prices, and the bound that follows.

`prices` has one entry for each subchannel, infinite where it is not to be had, and a last one for
the whole of the total power limit.
"""

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.tolerances import ROUNDING
from ...engines.kernel import kernel
from .choices import IDLE, Menu, Scope, total
from .knapsack import cheapest_loading, net_of_rounding, open_subchannels
from .labelling import improve_loading

_POWER_ALONE = 1e9
"""A weight on power, relative to the cost, next to which the cost hardly counts."""
_MAX_HULL_STEPS = 20


@kernel
def price_users(
    menu: Menu, scope: Scope, prices: Floats, loadings: Ints, values: Floats, weights: Floats
) -> float:
    """The Lagrangian bound on the scope. It holds at any finite prices that are not negative.

    Fills in each user's loading, and the two results of `best_loading`.
    """
    paid = charged = 0.0
    for user in range(values.size):
        values[user], weights[user] = best_loading(
            menu, scope, user, prices, menu.user_power_w[user], loadings[user]
        )
        paid += values[user]
    if paid == np.inf:
        return paid
    for price in prices:
        charged += price
    return net_of_rounding(paid, charged, prices.size + values.size)


@kernel
def best_loading(
    menu: Menu, scope: Scope, user: int, prices: Floats, limit_w: float, loading: Ints
) -> tuple[float, float]:
    """Find the cheapest loading within a power limit; it is left idle if none is found.

    Returns a lower bound on its priced cost, which is infinite if there is no such loading, and
    the multiplier of the limit. The multiplier comes from Handler and Zang's walk along the convex
    hull of power and cost, and labels then search the gap that the hull leaves.
    """
    order = open_subchannels(scope, user, prices)
    base = prices[-1] / menu.total_power_w
    over = cheapest_loading(menu, scope, user, order, prices, base, loading)
    over_w = total(menu.power_w, loading)
    if over == np.inf or over_w <= limit_w:
        return over, 0.0

    trial = np.empty_like(loading)
    loading.fill(IDLE)
    within, within_w = np.inf, 0.0
    weight = _POWER_ALONE * over / over_w
    for step in range(_MAX_HULL_STEPS):
        value = cheapest_loading(menu, scope, user, order, prices, base + weight, trial)
        power_w = total(menu.power_w, trial)
        if value >= (over + weight * over_w) * (1 - ROUNDING) and step > 0:
            break
        cost = _priced_cost(menu, prices, trial)
        if power_w > limit_w:
            over, over_w = cost, power_w
        elif cost < within:
            within, within_w = cost, power_w
            for subchannel in range(loading.size):
                loading[subchannel] = trial[subchannel]
        if within == np.inf:
            weight = 0.0
            break
        weight = max(0.0, (within - over) / (over_w - within_w))
    bound = improve_loading(menu, scope, user, order, prices, weight, limit_w, within, loading)
    return bound, weight


@kernel
def _priced_cost(menu: Menu, prices: Floats, loading: Ints) -> float:
    cost = (
        total(menu.cost, loading) + total(menu.power_w, loading) * prices[-1] / menu.total_power_w
    )
    for subchannel in range(loading.size):
        if loading[subchannel] != IDLE:
            cost += prices[subchannel]
    return cost
