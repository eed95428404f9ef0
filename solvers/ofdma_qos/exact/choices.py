"""The problem as the solvers see it: at most one choice of user and mode for each subchannel.

A loading is one user's choices, and an allocation those of all users. Each is an array with the
index of a choice, or `IDLE`, for every subchannel.
"""

from typing import NamedTuple

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...engines.kernel import kernel

IDLE = -1
MOST_UNITS = 10
"""What the highest scheme carries. A unit is half a bit on each symbol of a packet."""


class Modes(NamedTuple):
    """The modes of a link, by rising SNR. A mode costs `cost`/gain + `repeat_cost`/mean gain."""

    mcs: Ints
    transmissions: Ints
    units: Ints
    latency_s: Floats
    power_w: Floats
    """At a gain of 1."""
    cost: Floats
    repeat_cost: Floats


class Menu(NamedTuple):
    """The choices, sorted by user, subchannel and power, and what they must add up to."""

    user: Ints
    subchannel: Ints
    mode: Ints
    units: Ints
    """Up to the user's demand."""
    cost: Floats
    """In the unit of the objective."""
    power_w: Floats
    demand_units: Ints
    user_power_w: Floats
    total_power_w: float
    """Like `user_power_w`, positive, and infinite where there is no limit."""


class Scope(NamedTuple):
    """The choices that remain in a part of the search space."""

    choices: Ints
    """Indices into the menu, ascending."""
    start: Ints
    """With i = user·subchannels + subchannel, that pair has choices[start[i] : start[i + 1]]."""
    forced: Bools
    """The subchannels that must be used. Only one user has choices on each of them."""
    front_size: int = 128
    """The labels that `labelling` keeps for each number of units. Fewer are faster and rougher."""


@kernel
def list_choices(
    modes: Modes, gain: Floats, mean_gain: Floats, latency_s: Floats, menu: Menu
) -> int:
    """Count the choices worth having, and write as many as fit into the menu.

    A mode is left out if another carries as much at no more power and no more cost. More
    transmissions mostly need less power, but not with a short code under HARQ, so this compares
    the modes themselves.
    """
    count = 0
    least_cost = np.empty(MOST_UNITS + 1)
    for user in range(gain.shape[0]):
        limit_w = min(menu.user_power_w[user], menu.total_power_w)
        for subchannel in range(gain.shape[1]):
            least_cost.fill(np.inf)
            for mode in range(modes.units.size):
                units = min(modes.units[mode], menu.demand_units[user])
                if units == 0 or modes.latency_s[mode] > latency_s[user]:
                    continue
                power_w = modes.power_w[mode] / gain[user, subchannel]
                cost = modes.cost[mode] / gain[user, subchannel]
                if modes.repeat_cost[mode] > 0:
                    cost += modes.repeat_cost[mode] / mean_gain[user]
                if power_w > limit_w or not cost < least_cost[units]:
                    continue
                for fewer in range(units + 1):
                    least_cost[fewer] = min(least_cost[fewer], cost)
                if count < menu.user.size:
                    menu.user[count], menu.subchannel[count] = user, subchannel
                    menu.mode[count], menu.units[count] = mode, units
                    menu.cost[count], menu.power_w[count] = cost, power_w
                count += 1
    return count


@kernel
def pair_starts(menu: Menu, choices: Ints, subchannels: int) -> Ints:
    """`Scope.start` for these choices."""
    start = np.zeros(menu.demand_units.size * subchannels + 1, np.int64)
    for choice in choices:
        start[menu.user[choice] * subchannels + menu.subchannel[choice] + 1] += 1
    for pair in range(1, start.size):
        start[pair] += start[pair - 1]
    return start


@kernel
def total(values: Floats, loading: Ints) -> float:
    """The sum of the menu's costs or powers over a loading or an allocation."""
    result = 0.0
    for choice in loading:
        if choice != IDLE:
            result += float(values[choice])
    return result


@kernel
def allocation_cost(menu: Menu, allocation: Ints) -> float:
    """Infinite if the allocation misses a demand or breaks a power limit."""
    users = menu.demand_units.size
    units, power_w = np.zeros(users, np.int64), np.zeros(users)
    for choice in allocation:
        if choice != IDLE:
            units[menu.user[choice]] += menu.units[choice]
            power_w[menu.user[choice]] += menu.power_w[choice]
    for user in range(users):
        if units[user] < menu.demand_units[user] or power_w[user] > menu.user_power_w[user]:
            return np.inf
    if total(menu.power_w, allocation) > menu.total_power_w:
        return np.inf
    return total(menu.cost, allocation)
