"""A proof from rough prices: one search of all groups, which discounts each that is too heavy.

Lower prices cannot make a group heavy that the search has passed, so at its end none outweighs 1.
A group that weighs 5% too much then costs the bound 5% of one link's demand, and not of all demand.
"""

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...core import clock
from ...core.tolerances import SMALLEST_GAP
from .group_search import GroupSearch
from .schedule import Frame

_HEAVIEST = 1 + SMALLEST_GAP
"""A discounted group weighs 1 but for rounding."""
_FIRST_SHEDDING, _NEXT_SHEDDING = 0.55, 0.7
"""The share of the time that is left when links are first shed, and of that when they next are."""
_SHARE_SHED = 0.06


def dearest_first(prices: Floats, demand: Floats) -> Ints:
    """A link with little demand adds little to a bound, and a light one adds much to the search."""
    return np.argsort(-(prices**2) * demand, kind="stable")


def prove_by_discounts(frame: Frame, prices: Floats, known: Bools, time_limit_s: float) -> Bools:
    """Report a bound, and return the groups found. Links without a price cost no time.

    As the time runs short, ever more links lose their price and their place in all groups, so
    the search nearly always ends.
    """
    prices, found, deadline_s = prices.copy(), [known[:0]], clock.now_s() + time_limit_s
    for group in known[known @ prices > 1]:
        _discount(prices, np.flatnonzero(group), frame.demand)
    network = frame.network._replace(conflict=frame.network.conflict.copy())
    search = GroupSearch(network, np.flatnonzero(prices), prices, _HEAVIEST)
    frame.progress.count("searches")
    shedding_s = _FIRST_SHEDDING * time_limit_s
    while not search.finished and (left_s := deadline_s - clock.now_s()) > 0:
        if left_s < shedding_s:
            kept = int((1 - _SHARE_SHED) * np.count_nonzero(prices))
            shed = dearest_first(prices, frame.demand)[kept:]
            prices[shed] = 0.0
            network.conflict[shed] = network.conflict[:, shed] = True
            shedding_s *= _NEXT_SHEDDING
        found.append(search.step(left_s, most_groups=1))
        _discount(prices, np.flatnonzero(found[-1]), frame.demand)
        search.weights_fell()
    if search.finished:
        frame.prove(float(frame.demand @ prices) / _HEAVIEST, prices / _HEAVIEST)
    return np.concatenate(found)


def _discount(prices: Floats, members: Ints, demand: Floats) -> None:
    """Bring a group's weight down to 1, at the cost of the members with the least demand."""
    for least in np.unique(demand[members]):
        if (excess := prices[members].sum() - 1) <= 0:
            return
        cheapest = members[demand[members] == least]
        if total := prices[cheapest].sum():
            prices[cheapest] *= max(1 - excess / total, 0.0)
