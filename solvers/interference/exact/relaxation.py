"""A bound for a node: the concave envelope of each link's rate, summed.

A rate is convex in the interference, so each further interferer harms less. Take the free links in
any order, and charge each the harm that it adds to those before it. No set of them then does less
harm than it is charged, and the rate has a linear bound. A free link charges only the
first part of the order, and hears all of that in its own rate.

A *point* gives each free link a level, and so an order. Its bound is the envelope's tangent there.
Any mean of such bounds is a bound, and the points follow a subgradient ascent.
"""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.tolerances import ROUNDING
from ...engines.kernel import kernel
from ..verifier import STEPS
from .network import Network

MOST_ROUNDS = 20
_STEP = 0.1
"""Of a level, for a slope of one mean rate."""
_SHORT_SERIES = 0.5
"""In nats. Up to here seven terms give a harm to 10⁻¹⁰, and they err downwards, which is safe."""


class Node(NamedTuple):
    """Some links have their levels, and the others are free."""

    free: Ints
    signal: Floats
    """Each link's SNR, at its level or else at the most."""
    heard: Floats
    """Noise, and the interference of the links that have their levels."""
    rate: Floats
    """What each link is worth with those two."""


@kernel
def relax(
    network: Network, node: Node, level: Floats, cutoff: float, points: np.ndarray
) -> tuple[float, int]:
    """A bound, and the number of points behind it. It stops once it is clear about the cutoff.

    `level` is where the ascent starts and ends. The points go to the rows of `points`.
    """
    free, weight, links = node.free, network.weight, node.rate.size
    alone, gains = node.rate.sum(), node.rate[free].sum()
    if alone <= cutoff or not free.size:
        return alone, 0
    scratch, means = np.empty((5, links)), np.zeros((4, free.size))
    point, heard, charge = scratch[0], scratch[1], scratch[2]
    price, rate, first_slope, last_slope = means[0], means[1], means[2], means[3]
    order, constant, bound, step = free.copy(), 0.0, alone, _STEP * free.size / gains
    point[:] = 2.0 * STEPS
    for turn in range(MOST_ROUNDS):
        for place, link in enumerate(free):
            point[link] = points[turn, place] = int(STEPS * level[link] + 0.5)
        _sort(order, point)
        _charge(network, node, order, point, heard, charge, scratch[3], scratch[4])

        share, tangent, bound, reached = 2 / (turn + 2), alone, 0.0, 0.0
        for place, link in enumerate(free):
            sinr = node.signal[link] / heard[link]
            own = weight[link] * math.log1p(sinr)
            tangent -= own
            reached += (own - charge[link]) * level[link]
            price[place] += share * (charge[link] - price[place])
            rate[place] += share * (own - rate[place])
            if network.on_off:
                bound += max(rate[place] - price[place], 0.0)
            else:
                first_slope[place] += share * (weight[link] * sinr - first_slope[place])
                last_slope[place] += share * (weight[link] * sinr / (1 + sinr) - last_slope[place])
                bound += _best_gain(
                    float(weight[link]),
                    rate[place],
                    first_slope[place],
                    last_slope[place],
                    price[place],
                )
            slope = (own - charge[link] + rate[place] - price[place]) / 2
            level[link] = min(max(level[link] + step * slope / math.sqrt(turn + 1), 0.0), 1.0)
        constant += share * (tangent - constant)
        bound += constant + ROUNDING * alone
        if bound <= cutoff or tangent + reached > cutoff:  # In that case the envelope passes it.
            return bound, turn + 1
    return bound, MOST_ROUNDS


@kernel
def _sort(order: Ints, point: Floats) -> None:
    """The highest first, and of equals the first link. It changes little, so this is quickest."""
    for end in range(1, order.size):
        link, place = order[end], end
        while place and (point[order[place - 1]], link) < (point[link], order[place - 1]):
            order[place] = order[place - 1]
            place -= 1
        order[place] = link


@kernel
def _charge(
    network: Network,
    node: Node,
    order: Ints,
    point: Floats,
    heard: Floats,
    charge: Floats,
    earlier: Floats,
    harm: Floats,
) -> None:
    """Fill `charge` for each free link, and `heard` with what each link hears of them.

    A victim charges a sender if their two levels in the point add up to more than 1.
    """
    signal, weight = node.signal, network.weight
    heard[:] = node.heard
    for sender in order:
        inr, least = network.inr[sender], STEPS - point[sender]
        # Without a logarithm or a branch, this loop runs on vectors. A harm is 2·atanh(u).
        for victim in range(signal.size):
            added, before = inr[victim] * (point[victim] > least), heard[victim]
            product = signal[victim] * added
            u = product / (2 * before * (before + added + signal[victim]) + product)
            heard[victim], earlier[victim], v = before + added, before, u * u
            tail = 1 / 7 + v * (1 / 9 + v * (1 / 11 + v * (1 / 13)))
            harm[victim] = 2 * weight[victim] * u * (1 + v * (1 / 3 + v * (1 / 5 + v * tail)))
        total = 0.0
        for victim in range(signal.size):
            if harm[victim] > _SHORT_SERIES * weight[victim]:
                below = earlier[victim] * (heard[victim] + signal[victim])
                harm[victim] = weight[victim] * math.log1p(signal[victim] * inr[victim] / below)
            total += harm[victim]
        charge[sender] = total


@kernel
def _best_gain(
    weight: float, rate: float, first_slope: float, last_slope: float, price: float
) -> float:
    """A bound on a mean of rates less price·x, for x from 0 to 1.

    The mean lies under its tangents at both ends, and under the rate at the mean SINR.
    """
    if price >= first_slope:
        return 0.0
    if price <= last_slope:
        return rate - price
    corner = min(max((rate - last_slope) / (first_slope - last_slope), 0.0), 1.0)
    sinr, best = first_slope / weight, min(weight / price - weight / first_slope, 1.0)
    return min((first_slope - price) * corner, weight * math.log1p(sinr * best) - price * best)
