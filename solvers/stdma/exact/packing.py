"""The kernel of the greedy schedule."""

import numpy as np

from ....channel.arrays import Bools, Floats
from ...engines.kernel import kernel, monotonic_s
from ..network import Network
from .filling import Filling, fill_group


@kernel
def pack_links(
    network: Network,
    filling: Filling,
    demand: Floats,
    urgency: Floats,
    time_limit_s: float,
    groups: Bools,
    airtime: Floats,
    finish: Floats,
) -> int:
    """Write a schedule to the cleared `groups` and to `airtime`. Returns its number of groups.

    A link's priority is its urgency times the demand left to it and to the links that it conflicts
    with. Each group is filled by priority and runs until one of its links is served, so there are
    no more groups than links. `finish` gets the time at which each link is served. Once the
    time is up, the links that are left go alone.
    """
    deadline_s = monotonic_s() + time_limit_s
    conflict, links = network.conflict, demand.size
    left, contention = np.empty(links), np.empty(links)
    order = np.empty(links, np.int64)
    for link in range(links):
        left[link], contention[link], order[link], finish[link] = demand[link], 0.0, link, 0.0
        for other in range(links):
            contention[link] += conflict[link, other] * demand[other]

    waiting, now = links, 0.0
    for count in range(links):
        # Priorities change little from group to group, which suits an insertion sort.
        unsorted, waiting = waiting, 0
        for position in range(unsorted):
            link, place = order[position], waiting
            if left[link] > 0:
                priority = urgency[link] * contention[link]
                while place and urgency[order[place - 1]] * contention[order[place - 1]] < priority:
                    order[place] = order[place - 1]
                    place -= 1
                order[place] = link
                waiting += 1
        if waiting == 0:
            return count

        left_s = deadline_s - monotonic_s()
        tried = order[: waiting if left_s > 0 else 1]
        members = filling.member[: fill_group(network, tried, filling, left_s)]
        step = np.inf
        for link in members:
            step = min(step, left[link])
        airtime[count] = step
        now += step
        for link in members:
            groups[count, link], finish[link] = True, now
            left[link] -= step
            for other in range(links):
                contention[other] -= conflict[link, other] * step
    return links
