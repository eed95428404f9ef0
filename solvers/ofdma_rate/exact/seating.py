"""Who gets which seat, once the counts are fixed, in the model of `pooling`.

The search lives in a kernel because a node costs a microsecond, far less than a call from Python.
"""

import math

import numpy as np

from ....channel.arrays import Floats, Ints
from ...engines.kernel import STEPS_PER_LOOK_AT_CLOCK, kernel, monotonic_s
from ..system import System
from ..water_filling import allocate_power
from .pooling import Band, rate_bound


@kernel
def deal(band: Band, counts: Ints, log_level: float) -> Ints:
    """Give each seat, best first, to the user who lacks the most gain per seat at this level."""
    owner, free = np.empty(band.gain.size, np.int64), np.empty(counts.size)
    lack = np.empty(counts.size)
    for user in range(counts.size):
        free[user], lack[user] = counts[user], band.demand[user] - counts[user] * log_level
    for seat in range(owner.size):
        user = _next_user(lack, free, int(np.int64(-1)))
        owner[band.subcarrier[seat]] = band.user[user]
        lack[user] -= band.gain[seat]
        free[user] -= 1
    return owner


@kernel
def search_seats(
    system: System,
    band: Band,
    counts: Ints,
    cutoff: float,
    gap: float,
    max_nodes: int,
    time_limit_s: float,
    best: Ints,
) -> tuple[float, bool, int]:
    """Branch depth first on the owner of the best seat left, for a value above `cutoff`.

    Returns a bound for these counts, infinite if a limit cut the search short; whether `best` holds
    a new assignment; and the number of nodes.
    """
    deadline_s = monotonic_s() + time_limit_s
    size, users = band.gain.size, counts.size
    seats, need, order = np.empty(users), band.demand.copy(), np.arange(users)
    for user in range(users):
        seats[user] = counts[user]
    free, owner, power = seats.copy(), best.copy(), np.empty(size)
    sitter, need_before = np.empty(size, np.int64), np.empty(size)
    seat, bound, found, nodes = 0, -math.inf, False, 0
    sitter[0] = -1
    while seat >= 0:
        user = sitter[seat]
        if user >= 0:
            need[user] = need_before[seat]
            free[user] += 1
        user = sitter[seat] = _next_user(need, free, user)
        if user < 0:
            seat -= 1
            continue
        nodes += 1
        if nodes > max_nodes or (
            nodes % STEPS_PER_LOOK_AT_CLOCK == 0 and monotonic_s() > deadline_s
        ):
            return math.inf, found, nodes
        need_before[seat] = need[user]
        need[user] -= band.gain[seat]
        free[user] -= 1
        owner[band.subcarrier[seat]] = band.user[user]

        rate = rate_bound(band, seats, free, need, seat + 1, order)
        if rate > cutoff and seat + 1 < size:
            seat += 1
            sitter[seat] = -1
            continue
        if rate > cutoff:
            rate = allocate_power(system, owner, power)[0]
        if rate > cutoff:
            cutoff, found = rate * (1 + gap), True
            for i in range(size):
                best[i] = owner[i]
        bound = max(bound, rate)
    return bound, found, nodes


@kernel
def _next_user(need: Floats, free: Floats, last: int) -> int:
    """The user after `last` in falling order of need per free seat, or −1 after the end."""
    limit = need[last] / free[last] if last >= 0 else math.inf
    chosen, highest = -1, -math.inf
    for user in range(need.size):
        if free[user] > 0:
            load = need[user] / free[user]
            if load > highest and (load < limit or (load == limit and user > last)):
                chosen, highest = user, load
    return chosen
