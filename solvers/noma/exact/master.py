"""The master LP of the search. A column is one use of a subcarrier.

With x for a seat's share of its user's demand, there are three blocks of rows:

- each subcarrier has one use;
- each user has Σ x = 1;
- each user has Σ (1 − n·x) = 0 over the seats taken in part, as a user with n seats has.

Each seat of a column carries its own n, within the range that the node leaves the user. So the
last row keeps the number of seats in that range, and a branch on it only has to bar columns.

The slack and the dummy of each user's row are the walls of a box around its price.
"""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats, Ints
from ...engines.kernel import kernel
from ...engines.simplex import (
    EQUAL,
    Simplex,
    add_column,
    keep_columns,
    new_simplex,
    reduced_cost,
)
from ...engines.tolerances import FINEST_REDUCED_COST, NEGLIGIBLE_WEIGHT
from .pricing import NO_OPTION, Market, Offers

_COLUMNS_PER_ROW = 4
_MOST_ENTRIES = 5
_PENALTY = 4.0
_BARRED = 10.0
"""The cost of a barred column, in penalties."""
_IMPROVING = FINEST_REDUCED_COST / 10
"""Less than the simplex method needs to pivot, so that no useful column is turned away."""
_WIDENING = 1.5


class Master(NamedTuple):
    """The simplex, and what its columns stand for."""

    simplex: Simplex
    demand: Floats
    cost: Floats
    """Of each column, while it is not barred."""
    subcarrier: Ints
    """Of each column."""
    option: Ints
    """Column × seat, like the next two."""
    snr: Floats
    seats: Ints
    """n."""
    penalty: float
    """The cost of a dummy, and the greatest size of a price."""


def new_master(demand: Floats, subcarriers: int) -> Master:
    """A master without columns, for powers in a unit that is no less than the optimum."""
    rhs = np.repeat([1.0, 1.0, 0.0], [subcarriers, demand.size, demand.size])
    room = _COLUMNS_PER_ROW * rhs.size
    # At the best rates of any seating, a user's price is at most 1 + demand times the power.
    penalty = _PENALTY * (1 + float(demand.max()))
    simplex = new_simplex(rhs, np.full(rhs.size, EQUAL), penalty, room, _MOST_ENTRIES * room)
    simplex.value[subcarriers : rhs.size] = -1.0  # An equation's slack is empty until now.
    columns = simplex.cost.size
    return Master(
        simplex=simplex,
        demand=demand,
        cost=np.zeros(columns),
        subcarrier=np.zeros(columns, np.int64),
        option=np.zeros((columns, 2), np.int64),
        snr=np.zeros((columns, 2)),
        seats=np.zeros((columns, 2), np.int64),
        penalty=penalty,
    )


def read_master(master: Master) -> tuple[Floats, Floats]:
    """The weight of each option, subcarrier × user × kind, and the rates, subcarrier × user."""
    simplex, users = master.simplex, master.demand.size
    rows = simplex.rhs.size
    positions, sides = np.nonzero(
        (simplex.basis >= 2 * rows)[:, None] & (master.option[simplex.basis] != NO_OPTION)
    )
    columns, weight = simplex.basis[positions], simplex.weight[positions]
    places = master.subcarrier[columns] * 2 * users + master.option[columns, sides]
    size = (rows - 2 * users) * 2 * users
    share = np.bincount(places, weight, size).astype(np.float64)
    rate = np.bincount(places, weight * np.log1p(master.snr[columns, sides]), size)
    return share.reshape(-1, users, 2), rate.reshape(-1, users, 2).sum(axis=2)


@kernel
def bar_columns(master: Master, market: Market, seat_range: Ints) -> None:
    """Price out the columns that a node forbids, and give the others their true cost."""
    simplex = master.simplex
    holders = np.zeros(market.held.shape[0], np.int64)
    for subcarrier in range(holders.size):
        for holds in market.held[subcarrier]:
            holders[subcarrier] += holds
    for column in range(2 * simplex.rhs.size, simplex.counts[0]):
        subcarrier = master.subcarrier[column]
        fits, absent = True, holders[subcarrier]
        for side in range(2):
            option = master.option[column, side]
            if option == NO_OPTION:
                continue
            user = option >> 1
            absent -= market.held[subcarrier, user]
            fits &= market.allowed[subcarrier, option]
            if option & 1:
                fits &= seat_range[0, user] <= master.seats[column, side] <= seat_range[1, user]
                fits &= market.low[option] <= master.snr[column, side] <= market.high[option]
        barred = absent or not fits
        simplex.cost[column] = _BARRED * master.penalty if barred else master.cost[column]


@kernel
def set_walls(master: Master, centre: Floats, width: Floats) -> None:
    """Confine the prices of the users' rows to `centre` ± `width`."""
    rows, cost = master.simplex.rhs.size, master.simplex.cost
    for place in range(centre.size):
        row, middle = (
            rows - centre.size + place,
            min(max(centre[place], -master.penalty), master.penalty),
        )
        cost[row] = min(width[place] - middle, master.penalty)
        cost[rows + row] = min(width[place] + middle, master.penalty)


@kernel
def widen_walls(master: Master, width: Floats) -> bool:
    """Widen the box wherever the master leans on it. Returns whether it does."""
    simplex, rows = master.simplex, master.simplex.rhs.size
    leaning = False
    for position in range(rows):
        column = simplex.basis[position]
        place = column % rows - (rows - width.size)
        is_wall = column < 2 * rows and place >= 0 and simplex.cost[column] < master.penalty
        if is_wall and simplex.weight[position] > NEGLIGIBLE_WEIGHT:
            width[place] *= _WIDENING
            leaning = True
    return leaning


@kernel
def add_offers(master: Master, noise: Floats, offers: Offers, seats: Ints, regardless: bool) -> int:
    """Add the offers that would improve the master, or all of them. Returns their number."""
    simplex, demand = master.simplex, master.demand
    subcarriers = noise.shape[0]
    if simplex.counts[0] + subcarriers > simplex.cost.size:
        _drop_columns(master)
    rows, values = np.empty(_MOST_ENTRIES, np.int64), np.empty(_MOST_ENTRIES)
    added = 0
    for subcarrier in range(subcarriers):
        rows[0], values[0], entries = subcarrier, 1.0, 1
        column, cost = simplex.counts[0], 0.0
        for side in range(2):
            option, snr = offers.option[2 * subcarrier + side], offers.snr[2 * subcarrier + side]
            master.option[column, side], master.snr[column, side] = option, snr
            if option == NO_OPTION:
                continue
            user = option >> 1
            cost += snr * (noise[subcarrier, user] + cost)
            share = math.log1p(snr) / demand[user]
            rows[entries], values[entries] = subcarriers + user, share
            entries += 1
            if option & 1:
                master.seats[column, side] = seats[user]
                rows[entries] = subcarriers + demand.size + user
                values[entries] = 1 - seats[user] * share
                entries += 1
        slope = cost
        for entry in range(entries):
            slope -= simplex.duals[rows[entry]] * values[entry]
        if regardless or slope < -_IMPROVING:
            add_column(simplex, cost, rows[:entries], values[:entries])
            master.cost[column], master.subcarrier[column] = cost, subcarrier
            added += 1
    return added


@kernel
def _drop_columns(master: Master) -> None:
    """Keep the basis, and of the rest at most half the room: those of least reduced cost."""
    simplex = master.simplex
    count, own = simplex.counts[0], 2 * simplex.rhs.size
    slope, keep = np.empty(count), np.empty(count, np.bool_)
    for column in range(count):
        slope[column], keep[column] = reduced_cost(simplex, column), column >= own
    kept, limit = count, np.inf
    while 2 * kept > simplex.cost.size - own:
        before, kept, total = kept, 0, 0.0
        for column in range(count):
            keep[column] &= slope[column] < limit
            if keep[column]:
                kept, total = kept + 1, total + slope[column]
        limit = total / kept if kept < before else -np.inf
    keep_columns(simplex, keep)
    kept = 0
    for column in range(count):
        if keep[column]:
            master.cost[kept] = master.cost[column]
            master.subcarrier[kept] = master.subcarrier[column]
            for side in range(2):
                master.option[kept, side] = master.option[column, side]
                master.snr[kept, side] = master.snr[column, side]
                master.seats[kept, side] = master.seats[column, side]
            kept += 1
