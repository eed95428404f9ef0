"""The best powers, once it is known who owns each subcarrier."""

import math
from typing import NamedTuple

import numpy as np

from ...channel.arrays import Floats, Ints
from ..core.tolerances import MAGNIFIED_ROUNDING, ROUNDING
from ..engines.kernel import kernel
from .system import System

_POWER_ROUNDING = MAGNIFIED_ROUNDING / 10
"""By which a solution may pass the power limit: less than bounds add to that limit."""


class Capacity(NamedTuple):
    """The greatest total rate when demands and weights are dropped. It bounds every objective."""

    rate: float
    level: float
    power: Floats


def capacity(system: System) -> Capacity:
    """Water-filling, with each subcarrier at the least noise that any user has on it."""
    noise, bandwidth = system.noise.min(axis=0), system.bandwidth
    power = np.empty(noise.size)
    level = fill(
        bandwidth, noise / bandwidth, np.zeros(noise.size), system.cap, system.budget, power
    )
    return Capacity(float(bandwidth @ np.log1p(power / noise)), level, power)


def exceeds(system: System, limit: Capacity) -> bool:
    """Whether the demands add up to more than the capacity, which proves them infeasible."""
    return system.demand.sum() > limit.rate * (1 + ROUNDING)


@kernel
def fill(
    slope: Floats, floor: Floats, lower: Floats, upper: Floats, total: float, amount: Floats
) -> float:
    """The level at which amount = clip(slope·(level − floor), lower, upper) adds up to `total`.

    Each pass pours without limits, and pegs the vessels on the side that must stay clipped (Bitran
    and Hax). Heights count from the floor of the widest vessel, so that amounts keep their
    precision where the floors dwarf them. If no level fits, the amounts end at their limits.
    """
    free = np.ones(slope.size, np.bool_)
    level, pegged = math.inf, True
    while pegged:
        widest, left = -1, total
        for i in range(slope.size):
            if not free[i]:
                left -= amount[i]
            elif widest < 0 or slope[i] > slope[widest]:
                widest = i
        if widest < 0:
            break
        base, width, volume = floor[widest], 0.0, left
        for i in range(slope.size):
            if free[i]:
                width += slope[i]
                volume += slope[i] * (floor[i] - base)
        height, poured = volume / width, 0.0
        for i in range(slope.size):
            if free[i]:
                amount[i] = min(max(slope[i] * (height - (floor[i] - base)), lower[i]), upper[i])
                poured += amount[i]
        level, pegged = base + height, False
        for i in range(slope.size):
            wanted = slope[i] * (height - (floor[i] - base))
            if free[i] and (wanted < lower[i] if poured >= left else wanted > upper[i]):
                free[i], pegged = False, True
    return level


@kernel
def meet_demand(system: System, user: int, owned: Ints, rate: Floats) -> float:
    """Spread a demand over the `owned` subcarriers at the least power.

    Returns the logarithm of the water level: infinite if the caps keep the demand out of reach.
    """
    channel, demand, size = system.channel[user], system.demand[user], owned.size
    slope, floor, lower, upper = np.empty(size), np.empty(size), np.zeros(size), np.empty(size)
    most = 0.0
    for k in range(size):
        slope[k] = system.bandwidth[owned[k]]
        floor[k] = -system.gain[channel, owned[k]]
        upper[k] = system.max_rate[channel, owned[k]]
        most += upper[k]
        rate[k] = 0.0
    if demand == 0:
        return -math.inf
    if most < demand * (1 - ROUNDING):
        return math.inf
    return fill(slope, floor, lower, upper, demand, rate)


@kernel
def allocate_power(system: System, owner: Ints, power: Floats) -> tuple[float, float]:
    """The greatest weighted rate under this assignment, −∞ if infeasible, and the base level.

    Each user gets the level that its demand needs, or its weight times the base level if that is
    higher. These are the optimality conditions of the convex program in the powers.
    """
    size = owner.size
    owned, rate, least = np.empty(size, np.int64), np.empty(size), np.empty(size)
    needed = 0.0
    for user in range(system.demand.size):
        count = list_owned(owner, user, owned)
        saturated = meet_demand(system, user, owned[:count], rate) == math.inf
        if saturated and not _nearly_served(system, user, owned[:count]):
            return -math.inf, 0.0
        for k in range(count):
            i = owned[k]
            snr = math.inf if saturated else math.expm1(rate[k] / system.bandwidth[i])
            least[i] = min(system.noise[system.channel[user], i] * snr, system.cap[i])
            needed += least[i]
    if needed > system.budget * (1 + _POWER_ROUNDING):
        return -math.inf, 0.0

    slope, floor, most = np.empty(size), np.empty(size), np.empty(size)
    for i in range(size):
        slope[i] = system.weight[owner[i]] * system.bandwidth[i]
        floor[i], most[i] = system.noise[system.channel[owner[i]], i] / slope[i], system.cap[i]
        if floor[i] == math.inf:  # Without weight, a user gets no more than its demand.
            slope[i], floor[i], most[i] = 1.0, 0.0, least[i]
    level = fill(slope, floor, least, most, system.budget, power)
    value = 0.0
    for i in range(size):
        snr = power[i] / system.noise[system.channel[owner[i]], i]
        value += system.weight[owner[i]] * system.bandwidth[i] * math.log1p(snr)
    return value, level


@kernel
def _nearly_served(system: System, user: int, owned: Ints) -> bool:
    """Whether the system's `saturation` makes up for what these subcarriers lack at their caps."""
    rate = 0.0
    for i in owned:
        snr = system.cap[i] * (1 + system.saturation) / system.noise[system.channel[user], i]
        rate += system.bandwidth[i] * math.log1p(snr)
    return rate >= system.demand[user] * (1 - system.saturation) * (1 - ROUNDING)


@kernel
def list_owned(owner: Ints, user: int, owned: Ints) -> int:
    """Put the user's subcarriers at the start of `owned`, and count them."""
    count = 0
    for i in range(owner.size):
        if owner[i] == user:
            owned[count] = i
            count += 1
    return count
