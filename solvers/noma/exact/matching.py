"""Seatings in which every user has a seat, by linear assignment."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from ....channel.arrays import Floats, Ints
from .model import NOBODY, Model


def match(model: Model, merit: Floats) -> Ints | None:
    """One usable seat for each user, at the greatest total `merit` (subcarrier × user).

    Power has no limit, so None, for no such seating, means that the instance is infeasible.
    """
    if model.demand.size > model.seats.size:
        return None
    cost = np.where(np.isfinite(model.noise_w), -merit, np.inf)[model.seats >> 1]
    try:
        places, users = linear_sum_assignment(cost)
    except ValueError:  # SciPy's way to say that every assignment has an infinite cost.
        return None
    holder = np.full(2 * model.noise_w.shape[0], NOBODY)
    holder[model.seats[places]] = users
    return holder


def crowd(model: Model) -> Ints:
    """Users who have fewer usable seats between them than they are, if `match` finds nothing.

    They are those whom a largest matching leaves out, and all whose seats these could take (Hall).
    """
    usable = np.isfinite(model.noise_w)[model.seats >> 1]
    places, users = linear_sum_assignment(usable, maximize=True)
    places, users = places[usable[places, users]], users[usable[places, users]]
    inside = ~np.isin(np.arange(model.demand.size), users)
    while (more := usable[places][:, inside].any(axis=1) & ~inside[users]).any():
        inside[users[more]] = True
    return np.flatnonzero(inside)


def round_shares(model: Model, share: Floats) -> Ints | None:
    """Match by the users' shares of the subcarriers; the largest left over take the free seats."""
    holder = match(model, share)
    if holder is None:
        return None
    share = np.where(np.isfinite(model.noise_w), share, 0.0)
    for seat in model.seats[holder[model.seats] == NOBODY].tolist():
        claims = share[seat >> 1]
        if holder[seat ^ 1] != NOBODY:
            claims[holder[seat ^ 1]] = 0.0
        if claims.any():
            holder[seat] = claims.argmax()
    return holder


def rematch(model: Model, holder: Ints, snr: Floats, lifted: Ints) -> Ints:
    """Deal out the contents of one `lifted` seat per subcarrier anew, each at its present rate.

    Returns, for each seat, the seat from which its content comes. No such change costs power.
    """
    movers, stayers = holder[lifted], holder[lifted ^ 1]
    mover_w = model.noise_w[:, movers]
    stayer_w = model.noise_w[np.arange(lifted.size), stayers, None]
    with np.errstate(invalid="ignore", over="ignore"):
        cost = snr[lifted] * (mover_w + np.minimum(mover_w, stayer_w) * snr[lifted ^ 1, None])
    cost[np.isnan(cost) | (stayers[:, None] == movers)] = np.inf
    cost[:, movers == NOBODY] = 0.0
    source = np.arange(holder.size)
    source[lifted] = lifted[linear_sum_assignment(cost)[1]]
    return source


def first_seating(model: Model) -> Ints | None:
    """One seat each, then each free seat to the user with the highest water level.

    Interference is ignored, and all is done in logarithms, so that no demand can overflow.
    """
    floor = np.log(model.noise_w)
    holder = match(model, -floor)
    if holder is None or not model.demand.size:
        return holder
    floor_by_seat = np.full((model.demand.size, holder.size), np.inf)
    floor_by_seat[:, model.seats] = floor[model.seats >> 1].T
    volume, count = model.demand.copy(), np.zeros(model.demand.size)

    def take(seat: int, user: int) -> None:
        holder[seat] = user
        volume[user] += floor[seat >> 1, user]
        count[user] += 1
        floor_by_seat[:, seat] = floor_by_seat[user, seat ^ 1] = np.inf

    for seat in np.flatnonzero(holder != NOBODY).tolist():
        take(seat, holder[seat])
    while (level := volume / count).max() > -np.inf:
        user = int(level.argmax())
        seat = int(floor_by_seat[user].argmin())
        if floor_by_seat[user, seat] < level[user]:
            take(seat, user)
        else:
            volume[user] = -np.inf
    return holder
