"""Simulated annealing over seatings. A move is judged by refilling the users whom it touches."""

import math

import numpy as np

from ....channel.arrays import Floats, Ints
from ...engines.kernel import kernel
from .model import NOBODY, Model
from .water_filling import NO_SEAT, Seating, fill, snr_price_w, total_power_w

DRAWS_PER_MOVE = 5
"""They choose the kind of move, two seats, a user, and the rise in power that is accepted."""

_HAND_OVER, _MOVE_UP, _SWAP = 0.2, 0.6, 0.9
"""Cumulative shares of the kinds of move. The rest exchange the pairs of two subcarriers."""
_MOST_SEATS = 4


@kernel
def anneal(model: Model, seating: Seating, best: Seating, draws: Floats, heat: float) -> None:
    """Try one move for each row of uniform `draws`, at `heat` times the present power.

    The holders and rates of the cheapest seating go into `best`, but not its lists.
    """
    holder, snr, first, following, _ = seating
    seats, users = np.empty(_MOST_SEATS, np.int64), np.empty(2 * _MOST_SEATS, np.int64)
    saved = snr.copy()
    power_w, best_w = total_power_w(model, seating), total_power_w(model, best)
    for draw in draws:
        count = _propose(model, seating, draw, seats, users)
        if count == 0:
            continue
        change_w = _exchange(model, seating, seats, users, count)
        # Those who left now stand in `users`. Newcomers, leavers and neighbours refill in turn.
        for place in range(count):
            users[count + place] = holder[seats[place] ^ 1]
            if holder[seats[place]] != NOBODY:
                change_w += fill(model, seating, int(holder[seats[place]]))
        for place in range(2 * count):
            user = users[place]
            if user != NOBODY and (place == 0 or following[first[user]] != NO_SEAT):
                change_w += fill(model, seating, user)

        accepted = change_w < -heat * power_w * math.log1p(-draw[4])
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
    """Write down a move as seats and their new holders. Returns their number; 0 if it is void.

    A user with a seat to spare hands it over, either to anyone, or to the holder of another seat
    who moves up and leaves that one to anyone. Or two holders swap, or two pairs.
    """
    holder, kind = seating.holder, draw[0]
    here = model.seats[int(draw[1] * model.seats.size)]
    there = model.seats[int(draw[2] * model.seats.size)]
    count = 1 if kind < _HAND_OVER else 2 if kind < _SWAP else 4
    if count > 1 and here >> 1 == there >> 1:
        return 0
    for place in range(count):
        side = place >> 1
        seats[place] = (there if place & 1 else here) ^ side
        users[place] = holder[(here if place & 1 else there) ^ side]
    if kind < _MOVE_UP:
        leaver = holder[here]
        if leaver != NOBODY and seating.following[seating.first[leaver]] == NO_SEAT:
            return 0
        users[count - 1] = int(draw[3] * model.demand.size)
    for place in range(count):
        seat, user = seats[place], users[place]
        present = user == holder[seat] or user == holder[seat ^ 1]
        if user != NOBODY and (present or model.noise_w[seat >> 1, user] == np.inf):
            return 0
    return count


@kernel
def _exchange(model: Model, seating: Seating, seats: Ints, users: Ints, count: int) -> float:
    """Trade `users` for the holders of `seats`, at rate 0. Returns the change in power."""
    holder, snr, first, following, _ = seating
    change_w = 0.0
    for place in range(count):
        seat, newcomer = int(seats[place]), users[place]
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
