"""The cheapest use of each subcarrier when users pay for what they get.

A user takes a seat either whole, with all their demand, or in part. These are the options 2·user
and 2·user + 1. An option earns `rate_price`·rate and a fixed `reward`, and the value of a use is
its power less its earnings.
"""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...engines.kernel import kernel

NO_OPTION = -1


class Market(NamedTuple):
    """What a node of the search leaves open, with powers in units of the incumbent's."""

    noise: Floats
    """a, subcarrier × user."""
    allowed: Bools
    """Subcarrier × option."""
    held: Bools
    """Subcarrier × user: the user must have a seat there."""
    low: Floats
    """The least γ of each option."""
    high: Floats
    """The greatest γ of each option."""
    pairs: bool
    """Whether two users may share a subcarrier."""


class Offers(NamedTuple):
    """What pricing found."""

    option: Ints
    """In each seat, the user who cancels first."""
    snr: Floats
    """In each seat."""
    regret: Floats
    """Subcarrier × option: the least by which insisting on the option raises the value."""


@kernel
def price(
    market: Market, rate_price: Floats, reward: Floats, horizon: float, offers: Offers
) -> float:
    """Find each subcarrier's best use, and regrets up to `horizon`. Returns the sum of values.

    A pair costs no less than its two users alone. So with options sorted by their value alone,
    the scan for a partner ends at the first that cannot come within `horizon` of the best. Few
    are reached, so they are sorted only as far as that.
    """
    _, allowed, _, low, high, pairs = market
    order, alone = np.empty(low.size, np.int64), np.empty(low.size)
    high_rate = np.empty(low.size)
    for one in range(low.size):
        high_rate[one] = math.log1p(high[one])
    total = 0.0
    for subcarrier in range(allowed.shape[0]):
        noise, held = market.noise[subcarrier], market.held[subcarrier]
        regret = offers.regret[subcarrier]
        holders = 0
        for holds in held:
            holders += holds
        best, chosen = np.inf if holders else 0.0, (NO_OPTION, NO_OPTION, 0.0, 0.0)

        count = 0
        for one in range(low.size):
            regret[one] = np.inf
            if not allowed[subcarrier, one]:
                continue
            snr = min(max(rate_price[one] / noise[one >> 1] - 1, low[one]), high[one])
            rate = _rate(snr, high[one], high_rate[one])
            value = noise[one >> 1] * snr - rate_price[one] * rate - reward[one]
            if held[one >> 1] == holders:
                regret[one] = value
                if value < best:
                    best, chosen = value, (one, NO_OPTION, snr, 0.0)
            order[count], alone[count] = one, value
            count += 1

        ranked = int(np.int64(0))
        for left in range(count if pairs else 0):
            if left and 2 * alone[left - 1] >= best + horizon:
                break
            for right in range(left + 1, count):
                while ranked <= right:
                    _rank_next(order, alone, ranked, count)
                    ranked += 1
                room = best + horizon - alone[left] - alone[right]
                if room <= 0:
                    break
                one, two = int(order[left]), int(order[right])
                if noise[one >> 1] > noise[two >> 1]:
                    one, two = two, one
                a1, a2 = noise[one >> 1], noise[two >> 1]
                if a1 * low[one] * low[two] >= room or one >> 1 == two >> 1:
                    continue
                if held[one >> 1] + held[two >> 1] != holders:
                    continue
                snr1, snr2 = _best_pair(
                    (a1, rate_price[one], low[one], high[one]),
                    (a2, rate_price[two], low[two], high[two]),
                )
                value = a1 * snr1 * (1 + snr2) + a2 * snr2 - reward[one] - reward[two]
                value -= rate_price[one] * _rate(snr1, high[one], high_rate[one])
                value -= rate_price[two] * _rate(snr2, high[two], high_rate[two])
                regret[one], regret[two] = min(regret[one], value), min(regret[two], value)
                if value < best:
                    best, chosen = value, (one, two, snr1, snr2)

        for one in range(low.size):
            regret[one] = min(regret[one] - best, horizon)
        offers.option[2 * subcarrier], offers.option[2 * subcarrier + 1] = chosen[:2]
        offers.snr[2 * subcarrier], offers.snr[2 * subcarrier + 1] = chosen[2:]
        total += best
    return total


@kernel
def _rank_next(order: Ints, alone: Floats, place: int, count: int) -> None:
    """Bring the option of least value, among those from `place` on, to that place."""
    least, value = place, alone[place]
    for other in range(place + 1, count):
        if alone[other] < value:
            least, value = other, alone[other]
    order[place], order[least] = order[least], order[place]
    alone[place], alone[least] = value, alone[place]


@kernel
def _rate(snr: float, high: float, high_rate: float) -> float:
    """log(1 + γ). Most γ lie at an end of their range, and logarithms are most of the work."""
    if snr == high:
        return high_rate
    return math.log1p(snr) if snr != 0 else 0.0


@kernel
def _best_pair(
    strong: tuple[float, float, float, float], weak: tuple[float, float, float, float]
) -> tuple[float, float]:
    """The γ₁ and γ₂ of least value, given each user's a, price λ and range, with a₁ ≤ a₂.

    With x = 1 + γ₁ and y = 1 + γ₂ the value is a₁·x·y + (a₂ − a₁)·y − λ₁·log x − λ₂·log y, convex
    in the rates. The best x is λ₁/(a₁·y), clipped. The slope in log y, a₁·x·y + (a₂ − a₁)·y − λ₂,
    then rises along three straight pieces, and its root is the median of theirs.
    """
    (a1, price1, low1, high1), (a2, price2, low2, high2) = strong, weak
    at_high, at_low = price2 / (a2 + a1 * high1), price2 / (a2 + a1 * low1)
    inside = (price2 - price1) / (a2 - a1) if price2 > price1 else 0.0
    snr2 = min(max(min(max(inside, at_high), at_low) - 1, low2), high2)
    return min(max(price1 / (a1 * (1 + snr2)) - 1, low1), high1), snr2
