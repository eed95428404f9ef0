"""One user's knapsack under a power limit, by labels that are Pareto optimal in cost and power."""

import numpy as np

from ...channel.arrays import Floats, Ints
from ..engines.kernel import kernel
from .choices import IDLE, MOST_UNITS, Menu, Scope
from .knapsack import cost_table, net_of_rounding

_MAX_FRONT = 64
_MAX_LABELS = 1 << 16


@kernel
def improve_loading(
    menu: Menu,
    scope: Scope,
    user: int,
    order: Ints,
    prices: Floats,
    weight: float,
    limit_w: float,
    best: float,
    loading: Ints,
) -> float:
    """Replace `loading`, of priced cost `best`, by the cheapest one. Returns a bound on that cost.

    A label is a loading of the last subchannels in `order`. It is dropped if it cannot keep the
    limit, or cannot beat `best` when the limit is relaxed with the multiplier `weight`. One for
    which there is no room is dropped too, but then its own bound limits the result.
    """
    demand, base = menu.demand_units[user], prices[-1] / menu.total_power_w
    least_value = cost_table(menu, scope, user, order, prices, 1.0, base + weight)
    least_power_w = cost_table(menu, scope, user, order, prices, 0.0, 1.0)
    cost, power_w = np.empty(_MAX_LABELS), np.empty(_MAX_LABELS)
    parent, last_choice = np.empty(_MAX_LABELS, np.int64), np.empty(_MAX_LABELS, np.int64)
    fronts, sizes = np.empty((demand + 1, _MAX_FRONT), np.int64), np.zeros(demand + 1, np.int64)
    extended = np.empty(_MAX_FRONT, np.int64)
    cost[0] = power_w[0] = 0.0
    fronts[demand, 0], sizes[demand], labels, dropped = 0, 1, 1, np.inf

    for position in range(order.size - 1, -1, -1):
        subchannel = order[position]
        pair = user * loading.size + subchannel
        first, end = scope.start[pair], scope.start[pair + 1]
        # Labels move to fronts that lack fewer units, and those have had their turn.
        for lacking in range(demand + 1):
            count, sizes[lacking] = sizes[lacking], 0
            for slot in range(count):
                extended[slot] = fronts[lacking, slot]
            for slot in range(count):
                label = extended[slot]
                # The index one past the choices stands for leaving the subchannel idle.
                for index in range(first, end if scope.forced[subchannel] else end + 1):
                    choice = scope.choices[index] if index < end else IDLE
                    new_cost, new_w, left = cost[label], power_w[label], lacking
                    if choice != IDLE:
                        new_cost += menu.cost[choice] + prices[subchannel]
                        new_cost += base * menu.power_w[choice]
                        new_w += menu.power_w[choice]
                        left = max(0, lacking - menu.units[choice])
                    paid = new_cost + weight * new_w + least_value[position, MOST_UNITS + left]
                    bound = net_of_rounding(paid, weight * limit_w, order.size + 1)
                    if (
                        bound >= best
                        or new_w + least_power_w[position, MOST_UNITS + left] > limit_w
                    ):
                        continue
                    if not _clear_front(fronts, sizes, left, cost, power_w, new_cost, new_w):
                        continue
                    if sizes[left] == _MAX_FRONT or labels == _MAX_LABELS:
                        dropped = min(dropped, bound)
                        continue
                    fronts[left, sizes[left]] = label if choice == IDLE else labels
                    sizes[left] += 1
                    if choice != IDLE:
                        cost[labels], power_w[labels] = new_cost, new_w
                        parent[labels], last_choice[labels] = label, choice
                        labels += 1

    for slot in range(sizes[0]):
        label = fronts[0, slot]
        if cost[label] < best:
            best = cost[label]
            loading.fill(IDLE)
            while label > 0:
                loading[menu.subchannel[last_choice[label]]] = last_choice[label]
                label = parent[label]
    return min(best, max(dropped, 0.0))


@kernel
def _clear_front(
    fronts: Ints,
    sizes: Ints,
    front: int,
    cost: Floats,
    power_w: Floats,
    new_cost: float,
    new_w: float,
) -> bool:
    """Remove the labels that a new one dominates. False if it is itself dominated."""
    for slot in range(sizes[front] - 1, -1, -1):
        label = fronts[front, slot]
        if cost[label] <= new_cost and power_w[label] <= new_w:
            return False
        if cost[label] >= new_cost and power_w[label] >= new_w:
            sizes[front] -= 1
            fronts[front, slot] = fronts[front, sizes[front]]
    return True
