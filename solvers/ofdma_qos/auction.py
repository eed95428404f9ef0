"""Prices near the dual optimum, by bidding: what is wanted grows dearer, and all else cheaper."""

import numpy as np

from ...channel.arrays import Floats, Ints
from ..engines.kernel import kernel
from .choices import IDLE, Menu, Scope, total
from .pricing import best_loading

_POWER_STEP = 2.0
"""The price of power has further to go than those of the subchannels."""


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

        share = power_w / menu.total_power_w
        spent = cost + prices[-1] * share
        prices[-1] *= np.exp((_POWER_STEP if share > 1 else -_POWER_STEP) * steps[turn])
        # What a subchannel is worth follows what the users spend, the price of power included.
        for subchannel in range(prices.size - 1):
            prices[subchannel] *= (cost + prices[-1] * share) / spent
