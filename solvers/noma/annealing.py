"""Simulated annealing over seatings. A move is judged by refilling the users whom it touches."""

import math

import numpy as np

from ...channel.arrays import Floats, Ints
from ..engines.kernel import kernel
from .model import NOBODY, Model
from .water_filling import NO_SEAT, Seating, fill, snr_price_w, total_power_w

DRAWS_PER_MOVE = 4

_HAND_OVER_SHARE = 0.4
_SWAP_SHARE = 0.5
"""Of all moves. The rest exchange the pairs of two subcarriers."""
_MOST_SEATS = 4


@kernel
def anneal(model: Model, seating: Seating, best: Seating, draws: Floats, heat: float) -> None:
    """Try one move for each row of uniform `draws`, and keep the cheapest holders in `best`.

    The temperature is `heat` times the present power. `best.snr` holds their rates.
    """
    holder, snr, first, following, _ = seating
    seats, users = np.empty(_MOST_SEATS, np.int64), np.empty(2 * _MOST_SEATS, np.int64)
    saved = snr.copy()
    power_w, best_w = total_power_w(model, seating), total_power_w(model, best)
    for move in range(draws.shape[0]):
        count = _propose(model, seating, draws[move], seats, users)
        if count == 0:
            continue
        change_w = _exchange(model, seating, seats, users, count)
        # Those who left now stand in `users`. Newcomers, leavers and neighbours refill in turn.
        touched = count
        for place in range(count):
            users[touched] = holder[seats[place] ^ 1]
            touched += 1
            if holder[seats[place]] != NOBODY:
                change_w += fill(model, seating, holder[seats[place]])
        for place in range(touched):
            user = users[place]
            if user != NOBODY and (count == 1 or following[first[user]] != NO_SEAT):
                change_w += fill(model, seating, user)

        accepted = change_w < -heat * power_w * math.log1p(-draws[move, 3])
        if accepted:
            power_w = total_power_w(model, seating)
        else:
            _exchange(model, seating, seats, users, count)
        for seat in range(snr.size):
            saved[seat] = snr[seat] = snr[seat] if accepted else saved[seat]
        if power_w < best_w:
            best_w = power_w
            for seat in range(snr.size):
                best.holder[seat], best.snr[seat] = holder[seat], snr[seat]


@kernel
def _propose(model: Model, seating: Seating, draw: Floats, seats: Ints, users: Ints) -> int:
    """Write down a move as seats and their new holders. Returns their number; 0 if it is void."""
    holder = seating.holder
    here = model.seats[int(draw[1] * model.seats.size)]
    there = model.seats[int(draw[2] * model.seats.size)]
    leaver = holder[here]
    if draw[0] < _HAND_OVER_SHARE:
        if leaver != NOBODY and seating.following[seating.first[leaver]] == NO_SEAT:
            return 0
        count = 1
        seats[0], users[0] = here, int(draw[2] * model.demand.size)
    else:
        count = 2 if draw[0] < _HAND_OVER_SHARE + _SWAP_SHARE else 4
        for place in range(count):
            side = place >> 1
            seats[place] = (there if place & 1 else here) ^ side
            users[place] = holder[(here if place & 1 else there) ^ side]
        if here >> 1 == there >> 1:
            return 0
    for place in range(count):
        seat, user = seats[place], users[place]
        if user != NOBODY:
            present = user == holder[seat] or user == holder[seat ^ 1]
            if present or model.noise_w[seat >> 1, user] == np.inf:
                return 0
    return count


@kernel
def _exchange(model: Model, seating: Seating, seats: Ints, users: Ints, count: int) -> float:
    """Trade `users` for the holders of `seats`, at rate 0. Returns the change in power."""
    holder, snr, first, following, _ = seating
    change_w = 0.0
    for place in range(count):
        seat, newcomer = seats[place], users[place]
        leaver = users[place] = holder[seat]
        if leaver != NOBODY:
            change_w -= snr[seat] * snr_price_w(model.noise_w, holder, snr, seat)
            if first[leaver] == seat:
                first[leaver] = following[seat]
            else:
                before = first[leaver]
                while following[before] != seat:
                    before = following[before]
                following[before] = following[seat]
        holder[seat], snr[seat] = newcomer, 0.0
        if newcomer != NOBODY:
            following[seat], first[newcomer] = first[newcomer], seat
    return change_w
