"""One user's knapsack under a power limit, by labels that are Pareto optimal in cost and power."""

from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats, Ints
from ...engines.kernel import kernel
from .choices import IDLE, MOST_UNITS, Menu, Scope
from .knapsack import completions, cost_table, net_of_rounding

_MAX_LABELS = 1 << 18
_SHARES_OF_GAP = (1 / 32, 1 / 8, 1 / 3, 1.0)


class _Tables(NamedTuple):
    """What the rest of a loading needs at least. Values count power with the limit's multiplier."""

    value: Floats
    power_w: Floats
    completions: Floats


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

    The labels grow fast with the cost up to which they search, and the optimum mostly lies just
    above the Lagrangian bound with the multiplier `weight`. So that cost is raised in steps.
    """
    power_weight = prices[-1] / menu.total_power_w + weight
    value = cost_table(menu, scope, user, order, prices, 1.0, power_weight)
    tables = _Tables(
        value,
        cost_table(menu, scope, user, order, prices, 0.0, 1.0),
        completions(menu, scope, user, order, prices, power_weight, value),
    )
    lower = bound = max(0.0, net_of_rounding(value[-1, -1], weight * limit_w, order.size + 1))
    for share in _SHARES_OF_GAP:
        ceiling = best if share == 1 else min(best, lower + share * (best - lower))
        found, dropped = _search(
            menu, scope, user, order, prices, weight, limit_w, tables, ceiling, loading
        )
        bound = max(bound, min(found, dropped))
        if found < ceiling or ceiling == best:
            break
    return min(bound, best)


@kernel
def _search(
    menu: Menu,
    scope: Scope,
    user: int,
    order: Ints,
    prices: Floats,
    weight: float,
    limit_w: float,
    tables: _Tables,
    ceiling: float,
    loading: Ints,
) -> tuple[float, float]:
    """The least cost below `ceiling`, or else that; and the least bound of a label without room.

    A label is a loading of the last subchannels in `order`, kept in the front for the units that
    it lacks. It ends when it cannot keep the limit, or cannot stay below its front's bar: the
    ceiling, or the bound of a label for which that front had no room.
    """
    demand, base = menu.demand_units[user], prices[-1] / menu.total_power_w
    widest = scope.start[(user + 1) * loading.size] - scope.start[user * loading.size]
    cost, power_w = np.empty(_MAX_LABELS), np.empty(_MAX_LABELS)
    parent, last_choice = np.empty(_MAX_LABELS, np.int64), np.empty(_MAX_LABELS, np.int64)
    room = scope.front_size
    fronts, sizes = np.empty((demand + 1, room + 1), np.int64), np.zeros(demand + 1, np.int64)
    extended, moves = np.empty(room, np.int64), np.empty(widest + 1, np.int64)
    bars = np.empty(demand + 1)
    cost[0] = power_w[0] = 0.0
    fronts[demand, 0], sizes[demand], labels, dropped = 0, 1, 1, np.inf
    charged, terms = weight * limit_w, order.size + 1

    for position in range(order.size - 1, -1, -1):
        subchannel = order[position]
        pair = user * loading.size + subchannel
        moves[0], move_count = IDLE, 0 if scope.forced[subchannel] else 1
        for index in range(scope.start[pair], scope.start[pair + 1]):
            choice = scope.choices[index]
            paid = menu.cost[choice] + prices[subchannel] + (base + weight) * menu.power_w[choice]
            paid += tables.completions[position, menu.units[choice]]
            if net_of_rounding(paid, charged, terms) < ceiling:
                moves[move_count] = choice
                move_count += 1
        if move_count == 1 and moves[0] == IDLE:
            continue

        # Labels move to fronts that lack fewer units, and those have had their turn.
        for lacking in range(demand + 1):
            count, sizes[lacking], bars[lacking], least = sizes[lacking], 0, ceiling, np.inf
            for slot in range(count):
                label = extended[slot] = fronts[lacking, slot]
                least = min(least, cost[label] + weight * power_w[label])
            for move in range(move_count if count else 0):
                choice, more_cost, more_w, left = int(moves[move]), 0.0, 0.0, lacking
                if choice != IDLE:
                    more_w, left = menu.power_w[choice], max(0, lacking - menu.units[choice])
                    more_cost = menu.cost[choice] + prices[subchannel] + base * more_w
                rest = tables.value[position, MOST_UNITS + left]
                paid = least + more_cost + weight * more_w + rest
                if net_of_rounding(paid, charged, terms) >= bars[left]:
                    continue
                rest_w = tables.power_w[position, MOST_UNITS + left]
                for slot in range(count):
                    label = int(extended[slot])
                    new_cost, new_w = cost[label] + more_cost, power_w[label] + more_w
                    bound = net_of_rounding(new_cost + weight * new_w + rest, charged, terms)
                    if bound >= bars[left] or new_w + rest_w > limit_w:
                        continue
                    if not _clear_front(fronts, sizes, left, cost, power_w, new_cost, new_w):
                        continue
                    if labels == _MAX_LABELS:
                        dropped = min(dropped, bound)
                        continue
                    fronts[left, sizes[left]] = label if choice == IDLE else labels
                    sizes[left] += 1
                    if choice != IDLE:
                        cost[labels], power_w[labels] = new_cost, new_w
                        parent[labels], last_choice[labels] = label, choice
                        labels += 1
                    if sizes[left] > room:
                        worst = _drop_worst(fronts, sizes, left, cost, power_w, weight)
                        bars[left] = min(bars[left], net_of_rounding(worst + rest, charged, terms))
                        dropped = min(dropped, bars[left])

    for slot in range(sizes[0]):
        label = fronts[0, slot]
        if cost[label] < ceiling:
            ceiling = float(cost[label])
            loading.fill(IDLE)
            while label > 0:
                loading[menu.subchannel[last_choice[label]]] = last_choice[label]
                label = parent[label]
    return ceiling, dropped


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


@kernel
def _drop_worst(
    fronts: Ints, sizes: Ints, front: int, cost: Floats, power_w: Floats, weight: float
) -> float:
    """Remove the label of greatest cost + weight·power, and return that sum."""
    worst, greatest = 0, -np.inf
    for slot in range(sizes[front]):
        label = fronts[front, slot]
        if cost[label] + weight * power_w[label] > greatest:
            worst, greatest = slot, cost[label] + weight * power_w[label]
    sizes[front] -= 1
    fronts[front, worst] = fronts[front, sizes[front]]
    return float(greatest)
