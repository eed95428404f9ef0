"""Reduced-cost fixing: the Lagrangian bound if one choice is made, for all choices at once."""

import numpy as np

from ....channel.arrays import Floats
from ...engines.kernel import kernel
from .choices import Menu, Scope
from .knapsack import completions, cost_table, net_of_rounding, open_subchannels


@kernel
def surcharges(menu: Menu, scope: Scope, prices: Floats, values: Floats, weights: Floats) -> Floats:
    """For each choice in the scope, the least that making it adds to the bound of `price_users`.

    Its user must then take it, and every other user must do without its subchannel.
    """
    subchannels = scope.forced.size
    surcharge, everyones_loss = np.empty(scope.choices.size), np.zeros(subchannels)
    own_loss = np.zeros(scope.choices.size)
    for user in range(values.size):
        weight = prices[-1] / menu.total_power_w + weights[user]
        charged = values[user] + (weights[user] * menu.user_power_w[user] if weights[user] else 0.0)
        order = open_subchannels(scope, user, prices)
        before = cost_table(menu, scope, user, order, prices, 1.0, weight)
        rest = completions(menu, scope, user, order, prices, weight, before)

        for position in range(order.size):
            subchannel = int(order[position])
            loss = max(0.0, net_of_rounding(rest[position, 0], charged, subchannels))
            # Capped, so that taking a user's own loss out of the sum again loses no precision.
            loss = min(loss, values[user])
            everyones_loss[subchannel] += loss
            pair = user * subchannels + subchannel
            for index in range(scope.start[pair], scope.start[pair + 1]):
                choice = int(scope.choices[index])
                paid = menu.cost[choice] + prices[subchannel] + weight * menu.power_w[choice]
                paid += rest[position, menu.units[choice]]
                surcharge[index] = max(0.0, net_of_rounding(paid, charged, subchannels))
                own_loss[index] = loss

    for index in range(scope.choices.size):
        losses = float(everyones_loss[menu.subchannel[scope.choices[index]]])
        surcharge[index] += max(0.0, net_of_rounding(losses, own_loss[index], values.size))
    return surcharge
