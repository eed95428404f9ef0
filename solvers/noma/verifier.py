"""Repeats the proof of a lower bound on the total power.

Only users with a demand count, and rates are in nats. With a = 1/threshold and γ = e^rate − 1, two
users with a₁ ≤ a₂ need the power a₁·γ₁·(1 + γ₂) + a₂·γ₂ on their subcarrier. Some optimum meets
each demand exactly. In it a user sits either once, with its whole demand, or in part on m ≥ 2
seats, whose shares x of the demand add up to 1.

Theorem. Take any λ and ν for each user, and let n be the fewest seats that it may have in part if
ν ≥ 0, else the most. Pay it λ for a whole seat, and λ·x + ν·(1 − n·x) for a part: λ + ν·(m − n) ≥ λ
in all. So the power is at least Σ λ + Σ over subcarriers of the least power less pay of any use.

Rounding. Power less pay is convex in the rates, so its tangent at any point lies below it. A use is
valued by the least of that tangent, less `_ERROR` times the size of its terms. That is over ten
times the error of the few operations that make each.
"""

import math
from typing import NamedTuple

import numpy as np

from ...channel.arrays import Bools, Floats, Ints
from ..core.certificate import Node
from .instance import Instance

_ERROR = 1e-13
_MOST_NOISE, _MOST_RATE = 1e150, 150.0
"""These keep products finite. A lower a only lowers the power, and a tangent may be anywhere."""
_WHOLE, _PART = 0, 1


class Region(NamedTuple):
    allowed: Bools
    """subcarrier × user × (whole, part): the options for a seat."""
    held: Bools
    """subcarrier × user: the seats that must be taken."""
    fewest: Ints
    """The range of each user's number of seats."""
    most: Ints


class Verifier:
    sign = 1.0

    def __init__(self, instance: Instance) -> None:
        served = instance.demand_bps_hz > 0
        self._demand = instance.demand_bps_hz[served] * math.log(2)
        self._usable = instance.threshold[served].T > 0
        with np.errstate(all="ignore"):
            self._noise = np.minimum(1 / abs(instance.threshold[served].T), _MOST_NOISE)
        self._width = instance.users_per_subcarrier

    def root(self) -> Region:
        subcarriers, users = self._usable.shape
        most = np.full(users, min(subcarriers, self._width * subcarriers - users + 1))
        allowed = np.stack([self._usable] * 2, axis=2)
        return self._region(allowed, np.zeros_like(self._usable), np.ones_like(most), most)

    def bound(self, region: Region, leaf: Node) -> float:
        crowd = np.unique(leaf.indices("crowd", self._demand.size))
        if crowd.size > self._width * self._usable[:, crowd].any(axis=1).sum():
            return math.inf
        return float(np.maximum(self._lagrangian(region, leaf)[0], 0.0))

    def split(self, region: Region, branch: Node) -> tuple[list[Region], float]:
        kind = branch.choice("branch", "seat", "seats", "fix")
        allowed, held, fewest, most = (each.copy() for each in region)
        if kind == "fix":  # Give up each option with which the bound reaches the cutoff.
            bounds = self._lagrangian(region, branch)[1]
            closed = allowed & (bounds >= branch.numbers("cutoff"))
            return [region._replace(allowed=allowed & ~closed)], bounds[closed].min(initial=np.inf)

        user = branch.index("user", self._demand.size)
        if kind == "seats":  # The user has at most so many, or more.
            seats = branch.index("seats", len(held) + 1)
            most[user], fewest[user] = min(most[user], seats), max(fewest[user], seats + 1)
            parts = region._replace(most=most), region._replace(fewest=fewest)
        else:  # It sits here, or on no subcarrier that could change places with this one.
            here = branch.index("subcarrier", len(held))
            twins = ((self._noise == self._noise[here]) & (held == held[here])).all(axis=1)
            allowed[twins & (allowed == allowed[here]).all(axis=(1, 2)), user] = False
            held[here, user] = True
            parts = region._replace(held=held), region._replace(allowed=allowed)
        return [self._region(*part) for part in parts], math.inf

    def _region(self, allowed: Bools, held: Bools, fewest: Ints, most: Ints) -> Region:
        """Without the options that the held seats and the ranges rule out."""
        taken, full = held.sum(axis=0), held.sum(axis=1, keepdims=True) >= self._width
        fewest = np.maximum(fewest, taken)
        free = held | (~full & (taken < most))
        whole = (fewest <= 1) & (held | (taken == 0))
        return Region(allowed & np.stack([free & whole, free & (most > 1)], 2), held, fewest, most)

    def _lagrangian(self, region: Region, node: Node) -> tuple[float, Floats]:
        """The theorem's bound, and the same if each option is insisted on."""
        demand, users = self._demand, self._demand.size
        if (region.fewest > region.most).any() or not region.allowed.any(axis=(0, 2)).all():
            return math.inf, np.full(region.allowed.shape, np.inf)
        price, seat_price = node.numbers("demand", users), node.numbers("seat", users)
        refund = seat_price * np.where(seat_price >= 0, np.maximum(region.fewest, 2), region.most)
        # For each option its user, its pay per nat and per seat, and its range of rates.
        options = np.zeros((5, users + 1, 2))
        options[0] = np.arange(users + 1)[:, None]
        options[1:, :-1, _WHOLE] = price / demand, 0 * price, demand, demand
        options[1:, :-1, _PART] = (price - refund) / demand, seat_price, 0 * demand, demand
        options = options.reshape(5, -1)[:, :-1]  # The last one leaves a seat empty.

        least = np.full((len(region.held), 2 * users + 1), np.inf)
        for subcarrier, row in enumerate(least):
            noise = np.append(self._noise[subcarrier], _MOST_NOISE).repeat(2)[:-1]
            one, two = self._uses(region, subcarrier, noise)
            value = _least_value((noise[one], *options[1:, one]), (noise[two], *options[1:, two]))
            np.minimum.at(row, one, value)
            np.minimum.at(row, two, value)
        best = least.min(axis=1, keepdims=True)
        terms = np.append(price - _ERROR * (abs(price) + abs(refund)), best)
        bound = math.fsum(terms) if np.isfinite(terms).all() else terms.sum()
        bounds = (bound + (least - best) * (1 - _ERROR)) - _ERROR * abs(bound)
        return bound, bounds[:, :-1].reshape(region.allowed.shape)

    def _uses(self, region: Region, subcarrier: int, noise: Floats) -> tuple[Ints, Ints]:
        """All pairs of options that may share a subcarrier, the one of less noise first."""
        held, empty = np.append(region.held[subcarrier], False).astype(int), noise.size - 1
        options = np.flatnonzero(np.append(region.allowed[subcarrier], True))
        options = options[noise[options].argsort(kind="stable")]
        one, two = (options[places] for places in np.triu_indices(options.size))
        fits = (two == empty) | ((one // 2 != two // 2) & (self._width == 2))
        fits &= held[one // 2] + held[two // 2] == held.sum()
        return one[fits], two[fits]


def _least_value(strong: tuple[Floats, ...], weak: tuple[Floats, ...]) -> Floats:
    """A bound on each pair's power less pay, from the tangent near its least point."""
    (a1, price1, reward1, low1, high1), (a2, price2, reward2, low2, high2) = strong, weak
    ends = [price2 / (a2 + a1 * np.expm1(np.minimum(end, _MOST_RATE))) for end in (high1, low1)]
    inside = np.where(price2 > price1, (price2 - price1) / (a2 - a1), 0.0)
    rate2 = _rate(np.clip(inside, *ends), low2, high2)
    rate1 = _rate(price1 / (a1 * np.exp(rate2)), low1, high1)

    snr1, snr2 = np.expm1(rate1), np.expm1(rate2)
    power = a1 * snr1 * (1 + snr2) + a2 * snr2
    value, size = power - reward1 - reward2, power + abs(reward1) + abs(reward2)
    for marginal, price, rate, low, high in (
        (a1 * (1 + snr1) * (1 + snr2), price1, rate1, low1, high1),
        ((a1 * snr1 + a2) * (1 + snr2), price2, rate2, low2, high2),
    ):
        slope = marginal - price
        step = np.where(slope > 0, low, high) - rate
        value += slope * step - price * rate
        # Rounding can turn a slope's sign, and so its step, only if it is next to 0.
        size += marginal * abs(step) + 2 * abs(price) * high
    value -= _ERROR * size
    return np.where(np.isfinite(value), value, -np.inf)


def _rate(growth: Floats, low: Floats, high: Floats) -> Floats:
    return np.minimum(np.clip(np.log(np.fmax(growth, 1.0)), low, high), _MOST_RATE)
