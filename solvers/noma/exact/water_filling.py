"""The best rates for users in given seats.

With the other rates fixed, a user pays c·γ in each seat, where c = a + min(a, a')·γ' for the
neighbour's a' and γ'. That is water-filling. The total power is convex in the rates, so filling
user after user converges to its minimum.
"""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats, Ints
from ...engines.kernel import kernel
from .model import NOBODY, Model

NO_SEAT = -1

ROUGH, QUICK, PRECISE = (1e-2, 3), (1e-7, 200), (1e-14, 20_000)
"""Tolerances and sweeps for `settle`. The power is off by about the square of the tolerance."""


class Seating(NamedTuple):
    """Who sits where, at which rate. A seat may be held at rate 0."""

    holder: Ints
    snr: Floats
    """γ of each seat."""
    first: Ints
    """Each user's seats are a linked list that starts here and goes on in `following`."""
    following: Ints
    floor: Floats
    """Room for `fill`: the log of c in each seat."""

    def copy(self) -> "Seating":
        return self._make(map(np.copy, self))


def new_seating(model: Model, holder: Ints, rate: Floats | None = None) -> Seating:
    """The users in these seats, at rate 0 or at `rate` (subcarrier × user)."""
    first = np.full(model.demand.size, NO_SEAT)
    following, snr = np.full(holder.size, NO_SEAT), np.zeros(holder.size)
    for seat, user in enumerate(holder.tolist()):
        if user != NOBODY:
            following[seat], first[user] = first[user], seat
            if rate is not None:
                snr[seat] = np.expm1(rate[seat >> 1, user])
    return Seating(holder.copy(), snr, first, following, np.empty(holder.size))


@kernel
def snr_price_w(noise_w: Floats, holder: Ints, snr: Floats, seat: int) -> float:
    """c: what each unit of γ in a taken seat adds to the total power."""
    own_w = noise_w[seat >> 1, holder[seat]]
    if snr[seat ^ 1] == 0:
        return own_w
    return own_w + min(own_w, noise_w[seat >> 1, holder[seat ^ 1]]) * snr[seat ^ 1]


@kernel
def fill(model: Model, seating: Seating, user: int) -> float:
    """Spread the demand of a seated user at the least power. Returns the change in power."""
    holder, snr, first, following, floor = seating
    noise_w, demand = model.noise_w, model.demand[user]
    seat, count, lowest = int(first[user]), 0, np.inf
    level = demand
    if following[seat] == NO_SEAT or model.equal_rates:
        while seat != NO_SEAT:
            floor[seat], count, lowest = 0.0, count + 1, 0.0
            seat = int(following[seat])
        level = demand / count
    else:
        while seat != NO_SEAT:
            floor[seat] = math.log(snr_price_w(noise_w, holder, snr, seat))
            lowest = min(lowest, floor[seat])
            seat = int(following[seat])
        # Levels count from the lowest floor, which keeps a tiny demand from being rounded away.
        # The level falls as seats run dry, and a dry seat stays dry.
        previous = -1
        while count != previous:
            seat, previous, count, volume = int(first[user]), count, 0, demand
            while seat != NO_SEAT:
                if floor[seat] - lowest <= level:
                    count, volume = count + 1, volume + (floor[seat] - lowest)
                seat = int(following[seat])
            level = min(level, volume / count)

    seat, change_w = int(first[user]), 0.0
    while seat != NO_SEAT:
        rate = level - (floor[seat] - lowest)
        wanted = math.expm1(rate) if rate > 0 else 0.0
        change_w += snr_price_w(noise_w, holder, snr, seat) * (wanted - snr[seat])
        snr[seat] = wanted
        seat = int(following[seat])
    return change_w


@kernel
def total_power_w(model: Model, seating: Seating) -> float:
    holder, snr = seating.holder, seating.snr
    total_w = 0.0
    for seat in range(0, holder.size, 2):
        if snr[seat] != 0:
            total_w += snr[seat] * snr_price_w(model.noise_w, holder, snr, seat)
        if snr[seat + 1] != 0:
            total_w += snr[seat + 1] * model.noise_w[seat >> 1, holder[seat + 1]]
    return total_w


@kernel
def settle(model: Model, seating: Seating, tolerance: float, max_sweeps: int) -> float:
    """Fill all users until no rate moves by more than about `tolerance`. Returns the power."""
    snr, before = seating.snr, np.empty(seating.snr.size)
    for _ in range(max_sweeps):
        for seat in range(snr.size):
            before[seat] = snr[seat]
        for user in range(model.demand.size):
            fill(model, seating, user)
        moving = False
        for seat in range(snr.size):
            moving |= abs(snr[seat] - before[seat]) > tolerance * (1 + snr[seat])
        if not moving:
            break
    return total_power_w(model, seating)


def water_levels_w(model: Model, seating: Seating) -> Floats:
    """What one more nat would cost each user of a settled seating: c·(1 + γ) in the best seat."""
    level_w = np.full(model.demand.size, np.inf)
    for seat in np.flatnonzero(seating.holder != NOBODY).tolist():
        price_w = snr_price_w(model.noise_w, seating.holder, seating.snr, seat)
        user = seating.holder[seat]
        level_w[user] = min(level_w[user], price_w * (1 + seating.snr[seat]))
    return level_w
