"""One user's multiple-choice knapsack, by dynamic programming over subchannels and units.

Invariant: row i of the table holds, for each number of units, the least value of any loading of the
first i subchannels that carries at least so many and uses each forced one. Units are whole and a
subchannel makes at most one choice, so row i + 1 follows from row i, and the last row is exact.
"""

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.tolerances import TERM_ROUNDING
from ...engines.kernel import kernel
from .choices import IDLE, MOST_UNITS, Menu, Scope


@kernel
def net_of_rounding(paid: float, charged: float, terms: int) -> float:
    """A value that the difference of two sums cannot lie below, however much of them cancels."""
    return paid * (1 - terms * TERM_ROUNDING) - charged * (1 + terms * TERM_ROUNDING)


@kernel
def open_subchannels(scope: Scope, user: int, prices: Floats) -> Ints:
    """The subchannels on which the user has a choice at a finite price."""
    subchannels = scope.forced.size
    order, count = np.empty(subchannels, np.int64), 0
    for subchannel in range(subchannels):
        pair = user * subchannels + subchannel
        if scope.start[pair] < scope.start[pair + 1] and prices[subchannel] < np.inf:
            order[count] = subchannel
            count += 1
    return order[:count]


@kernel
def cost_table(
    menu: Menu,
    scope: Scope,
    user: int,
    order: Ints,
    prices: Floats,
    cost_weight: float,
    power_weight: float,
) -> Floats:
    """At [i, MOST_UNITS + d], the least value of d units or more on the subchannels order[:i].

    A choice has the value `cost_weight`·(cost + price) + `power_weight`·power. The columns for
    negative d spare the inner loop a branch, so that it compiles to vector instructions.
    """
    demand = menu.demand_units[user]
    table = np.empty((order.size + 1, MOST_UNITS + demand + 1))
    for column in range(table.shape[1]):
        table[0, column] = 0.0 if column <= MOST_UNITS else np.inf
    cheapest = np.empty(MOST_UNITS + 1)
    for position in range(order.size):
        subchannel = order[position]
        pair, price = user * scope.forced.size + subchannel, prices[subchannel]
        for units in range(MOST_UNITS + 1):
            cheapest[units] = np.inf
        cheapest[0] = np.inf if scope.forced[subchannel] else 0.0
        for index in range(scope.start[pair], scope.start[pair + 1]):
            choice = scope.choices[index]
            value = cost_weight * (menu.cost[choice] + price) + power_weight * menu.power_w[choice]
            cheapest[menu.units[choice]] = min(cheapest[menu.units[choice]], value)
        for carried in range(demand + 1):
            least = np.inf
            for back in range(MOST_UNITS + 1):
                value = table[position, carried + back] + cheapest[MOST_UNITS - back]
                least = value if value < least else least
            table[position + 1, MOST_UNITS + carried] = least
        for column in range(MOST_UNITS):
            table[position + 1, column] = table[position + 1, MOST_UNITS]
    return table


@kernel
def cheapest_loading(
    menu: Menu,
    scope: Scope,
    user: int,
    order: Ints,
    prices: Floats,
    power_weight: float,
    loading: Ints,
) -> float:
    """Fill in the loading of least value and return that: idle and infinite if there is none."""
    table = cost_table(menu, scope, user, order, prices, 1.0, power_weight)
    loading.fill(IDLE)
    column = table.shape[1] - 1
    if table[-1, -1] == np.inf:
        return np.inf
    for position in range(order.size - 1, -1, -1):
        subchannel = order[position]
        if not scope.forced[subchannel] and table[position + 1, column] == table[position, column]:
            continue
        pair, least = user * loading.size + subchannel, np.inf
        for index in range(scope.start[pair], scope.start[pair + 1]):
            choice = scope.choices[index]
            value = menu.cost[choice] + power_weight * menu.power_w[choice]
            value += table[position, column - menu.units[choice]]
            if value < least:
                least, loading[subchannel] = value, choice
        column = max(MOST_UNITS, column - menu.units[loading[subchannel]])
    return table[-1, -1]


@kernel
def completions(
    menu: Menu, scope: Scope, user: int, order: Ints, prices: Floats, weight: float, before: Floats
) -> Floats:
    """At [i, u], the least value on all other subchannels if order[i] carries u units.

    `before` is the table for `order` with this weight on power. It meets the one for the reverse.
    """
    backwards = np.empty_like(order)
    for position in range(order.size):
        backwards[position] = order[order.size - 1 - position]
    after = cost_table(menu, scope, user, backwards, prices, 1.0, weight)
    rest = np.empty((order.size, MOST_UNITS + 1))
    for position in range(order.size):
        behind = order.size - 1 - position
        for units in range(MOST_UNITS + 1):
            least, lacking = np.inf, max(0, menu.demand_units[user] - units)
            for early in range(lacking + 1):
                value = before[position, MOST_UNITS + early]
                least = min(least, value + after[behind, MOST_UNITS + lacking - early])
            rest[position, units] = least
    return rest
