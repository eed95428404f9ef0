"""Best-first branch and bound on boxes of powers, each cut in half along its longest edge.

A box's bound has each link at its own upper power, under the interference of the lower ones. Its
lower corner is tried as a solution.

Matthiesen, Hellings, Jorswieck and Utschick, "Mixed monotonic programming for fast global
optimization", 2020.
"""

import math

import numpy as np
from pydantic import PositiveFloat

from ....channel.arrays import Floats, Ints
from ....inputs.parameters import Parameters
from ...core.progress import Progress
from ...engines.kernel import kernel
from ..exact.network import Network, network_of, offer, value_at
from ..instance import Instance

_PAIRS_PER_TURN = 2_000_000
"""Boxes times pairs of links, between two looks at the clock."""
_SHORTEST_EDGE = 2.0**-50


class Options(Parameters):
    queue_mb: PositiveFloat = 250.0
    """It stops when its open boxes fill so much memory."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    network, links = network_of(instance), instance.links
    # Memory is taken only as the queue grows.
    room = max(int(options.queue_mb * 1e6 / (9 * links + 16)), 2)
    bounds, slots = np.empty(room), np.empty(room, np.int64)
    lows, cuts = np.empty((room, links)), np.empty((room, links), np.uint8)
    bounds[0], slots[0], lows[0], cuts[0] = network.weight @ np.log1p(network.snr), 0, 0.0, 0
    best, size, used, closed = np.zeros(links), 1, 1, 0.0
    offer(progress, instance, 0.0, best)
    progress.prove(bounds[0])
    boxes = 1
    while not progress.done and size and used < room:
        boxes = min(2 * boxes, max(_PAIRS_PER_TURN // links**2, 1))
        size, used, dropped, count = _branch(
            network,
            instance.max_power_w,
            bounds,
            slots,
            lows,
            cuts,
            size,
            used,
            best,
            progress.cutoff,
            boxes,
        )
        closed = max(closed, dropped)
        progress.count("nodes", count)
        offer(progress, instance, value_at(network, best), best)
        progress.prove(max(closed, progress.value, bounds[0] if size else 0.0))
    if not progress.done and size:
        progress.message = f"stopped where its queue has filled {options.queue_mb:g} MB"


@kernel
def _branch(
    network: Network,
    scale: Floats,
    bounds: Floats,
    slots: Ints,
    lows: Floats,
    cuts: np.ndarray,
    size: int,
    used: int,
    best: Floats,
    cutoff: float,
    boxes: int,
) -> tuple[int, int, float, int]:
    """Cut so many boxes. Returns the queue's size and slots, the best dropped bound, and the count.

    `bounds` and `slots` are a heap, beyond whose `size` lie the free ones of the `used` slots.
    A box is its lower corner, and how often each edge has been halved.
    """
    links, value, dropped = best.size, value_at(network, best), 0.0
    heard, high, edges = np.empty(links), np.empty(links), 0.5 ** np.arange(256)
    if network.on_off:
        edges[1:] = 0.0
    for count in range(boxes):
        if not size or bounds[0] <= cutoff or used == slots.size:
            return size, used, dropped, count
        bound, slot = bounds[0], slots[0]
        size = _pop(bounds, slots, size)
        low, cut, link, longest = lows[slot], cuts[slot], 0, -1.0
        heard[:] = 1.0
        for sender in range(links):
            high[sender] = low[sender] + edges[cut[sender]]
            if edges[cut[sender]] * scale[sender] > longest:
                link, longest = sender, edges[cut[sender]] * scale[sender]
            for victim in range(links if low[sender] else 0):
                heard[victim] += low[sender] * network.inr[sender, victim]
        if not longest or edges[cut[link]] < _SHORTEST_EDGE:
            dropped = max(dropped, bound)
            continue
        cut[link] += 1
        middle = high[link] - edges[cut[link]]

        top, high[link] = high[link], low[link] + edges[cut[link]]
        lower, high[link] = _sum_rate(network, high, heard), top
        for victim in range(links):
            heard[victim] += (middle - low[link]) * network.inr[link, victim]
        upper = _sum_rate(network, high, heard)
        start, low[link] = low[link], middle
        if upper > value:
            found = _sum_rate(network, low, heard)
            if found > value:
                best[:], value = low, found

        if upper > cutoff:
            if lower > cutoff:
                if size + 1 == used:
                    slots[used], used = used, used + 1
                other = slots[size + 1]
                lows[other], cuts[other] = low, cut
                lows[other, link] = start
                size = _push(bounds, slots, _push(bounds, slots, size, upper, slot), lower, other)
            else:
                size, dropped = _push(bounds, slots, size, upper, slot), max(dropped, lower)
        elif lower > cutoff:
            low[link] = start
            size, dropped = _push(bounds, slots, size, lower, slot), max(dropped, upper)
        else:
            dropped = max(dropped, lower, upper)
    return size, used, dropped, boxes


@kernel
def _sum_rate(network: Network, level: Floats, heard: Floats) -> float:
    """Links of one weight share a logarithm, for as long as their product stays finite."""
    total, product = 0.0, 1.0
    for link in range(level.size):
        sinr = network.snr[link] * level[link] / heard[link]
        if network.weight[link] == network.weight[0] and sinr > 1e-3 and product < 1e200:
            product *= 1 + sinr
        elif sinr:
            total += network.weight[link] * math.log1p(sinr)
    return total + network.weight[0] * math.log(product)


@kernel
def _push(bounds: Floats, slots: Ints, size: int, bound: float, slot: int) -> int:
    place = size
    while place and bounds[(place - 1) // 2] < bound:
        parent = (place - 1) // 2
        bounds[place], slots[place], place = bounds[parent], slots[parent], parent
    bounds[place], slots[place] = bound, slot
    return size + 1


@kernel
def _pop(bounds: Floats, slots: Ints, size: int) -> int:
    """The top's slot becomes the first free one."""
    size, place = size - 1, 0
    bound, slot, slots[size] = bounds[size], slots[size], slots[0]
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += child + 1 < size and bounds[child + 1] > bounds[child]
        if bounds[child] <= bound:
            break
        bounds[place], slots[place], place = bounds[child], slots[child], child
    if size:
        bounds[place], slots[place] = bound, slot
    return size
