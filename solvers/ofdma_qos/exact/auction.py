"""Prices near the dual optimum, by bidding: what is wanted grows dearer, and all else cheaper."""

import numpy as np

from ....channel.arrays import Floats, Ints
from ...engines.kernel import kernel
from .choices import IDLE, Menu, Scope, total
from .pricing import best_loading

_POWER_STEP = 2.0
"""The price of power has further to go than those of the subchannels."""
_DEAREST_POWER = 100.0
"""Times the cost. Under a tight limit, noise in the bids would raise the price without end."""


@kernel
def bid(menu: Menu, scope: Scope, prices: Floats, steps: Floats, loadings: Ints) -> None:
    """One round for each step, in which every user takes its best loading and moves the prices.

    This is an incremental subgradient method on the logarithms of the prices, so the scale of the
    costs does not matter. Moving after each user keeps them from all running to one subchannel.
    `loadings` is round × user × subchannel.
    """
    users = menu.demand_units.size
    for turn in range(steps.size):
        fall, rise = np.exp(-steps[turn] / users), np.exp(steps[turn] * (1 - 1 / users))
        cost = power_w = 0.0
        for user in range(users):
            loading = loadings[turn, user]
            best_loading(menu, scope, user, prices, menu.user_power_w[user], loading)
            cost += total(menu.cost, loading)
            power_w += total(menu.power_w, loading)
            for subchannel in range(loading.size):
                prices[subchannel] *= fall if loading[subchannel] == IDLE else rise

        if power_w > 0:
            _move_power_price(
                prices, steps[turn], loadings[turn], cost, power_w / menu.total_power_w
            )


@kernel
def _move_power_price(prices: Floats, step: float, bids: Ints, cost: float, share: float) -> None:
    """Raise it if the bids would break the total limit once they no longer overlap.

    Overlapping bids understate the power. To first order, parting them adds the price of each
    subchannel taken once too often to what the users spend.
    """
    spent, overlap = cost + prices[-1] * share, 0.0
    for subchannel in range(bids.shape[1]):
        overlap -= prices[subchannel]
        for user in range(bids.shape[0]):
            overlap += 0.0 if bids[user, subchannel] == IDLE else prices[subchannel]
    too_much = share * (1 + overlap / spent) > 1
    prices[-1] *= np.exp((_POWER_STEP if too_much else -_POWER_STEP) * step)
    prices[-1] = min(prices[-1], _DEAREST_POWER * cost)
    # What a subchannel is worth follows what the users spend, the price of power included.
    for subchannel in range(bids.shape[1]):
        prices[subchannel] *= (cost + prices[-1] * share) / spent
