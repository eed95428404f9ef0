"""The Lagrangian bound of one node, by column generation inside a kernel.

The shared loop would spend as long on one call to its LP library as several rounds take here.
The master only proposes prices: every bound is the exact minimum of the Lagrangian at some.
"""

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.tolerances import CANCELLATION
from ...engines.kernel import kernel, monotonic_s
from ...engines.simplex import optimise
from .master import Master, add_offers, bar_columns, set_walls, widen_walls
from .pricing import Market, Offers, price

ROUNDS_PER_PASS = 100
_PIVOTS_PER_ROW = 5
_WORK_PER_ROUND = 200_000_000
"""Pivots times rows squared, so that a large master still meets the deadline."""
_SMOOTHING = 0.3
_WIDTH_OF_PRICE, _WIDTH_OF_GAP = 0.04, 0.2
"""A box starts as wide as these shares of the user's price and of the way to the cutoff."""
_PATIENCE = 5.0


@kernel
def bound_at(
    demand: Floats, market: Market, seat_range: Ints, prices: Floats, horizon: float, offers: Offers
) -> float:
    """The bound at any prices: λ on the demand rows, followed by ν on the seat rows.

    A user who is split over m seats earns λ + ν·(m − n). Taking for n the end of the user's range
    that keeps the second term from being negative holds the Lagrangian below the power.
    """
    rate_price, reward = np.empty(2 * demand.size), np.zeros(2 * demand.size)
    income = 0.0
    for user in range(demand.size):
        seat_price = prices[demand.size + user]
        seats = seat_range[int(seat_price < 0), user]
        income += prices[user] - CANCELLATION * (abs(prices[user]) + seats * abs(seat_price))
        rate_price[2 * user] = prices[user] / demand[user]
        rate_price[2 * user + 1] = (prices[user] - seats * seat_price) / demand[user]
        reward[2 * user + 1] = seat_price
    return income + price(market, rate_price, reward, horizon, offers)


@kernel
def raise_bound(
    master: Master,
    market: Market,
    seat_range: Ints,
    centre: Floats,
    offers: Offers,
    cutoff: float,
    time_limit_s: float,
) -> tuple[float, int, int]:
    """Move `centre` to better prices. Returns their bound, and the rounds and columns it took.

    It stops after a pass, at `cutoff`, or once it could gain only a small part of the way there.
    A branch moves few prices far, so they are boxed in and smoothed around the best so far.
    """
    simplex, users = master.simplex, master.demand.size
    rows = simplex.rhs.size
    max_pivots = min(_PIVOTS_PER_ROW * rows, _WORK_PER_ROUND // (rows * rows))
    deadline_s = monotonic_s() + time_limit_s
    bar_columns(master, market, seat_range)
    prices, seats = centre.copy(), np.empty(users, np.int64)
    bound, value, weight = -np.inf, np.inf, 1.0
    rounds = columns = misses = 0
    width, leaning = np.empty(2 * users), False
    while rounds < ROUNDS_PER_PASS:
        rounds += 1
        found = bound_at(master.demand, market, seat_range, prices, 0.0, offers)
        if found > bound:
            bound = found
            for row in range(prices.size):
                centre[row] = prices[row]
        if bound >= cutoff or (value - bound) * _PATIENCE <= cutoff - bound:
            break
        for user in range(users):
            seats[user] = seat_range[int(prices[users + user] < 0), user]
        added = add_offers(master, market.noise, offers, seats, rounds == 1)
        if (not added and weight == 0 and not leaning) or monotonic_s() > deadline_s:
            break
        columns, misses = columns + added, 0 if added else misses + 1
        if rounds == 1:
            for row in range(width.size):
                width[row] = _WIDTH_OF_PRICE * abs(centre[row % users])
                width[row] += _WIDTH_OF_GAP * (cutoff - bound)
        set_walls(master, centre, width)
        value = optimise(simplex, max_pivots)
        leaning = widen_walls(master, width)
        if leaning:
            value = np.inf
        weight = max(1 - (misses + 1) * (1 - _SMOOTHING), 0.0)
        for row in range(prices.size):
            dual = simplex.duals[market.noise.shape[0] + row]
            prices[row] = weight * centre[row] + (1 - weight) * dual
    return bound, rounds, columns
