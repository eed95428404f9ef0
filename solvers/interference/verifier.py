"""Repeats the proof of an upper bound on the weighted sum rate.

A level is a share of a link's most power. Links that can gain nothing stay off.

Branches. The sum is convex in one link's level, but for that link's own rate, which is concave and
so lies under its tangents at any two levels. An apex between the two interferes as its level does,
and has a rate on or above both tangents, which is still convex in the interference. No level
between the two beats both them and the apex. Also, some link is at full power in an optimum, since
raising all levels by one factor raises every SINR.

Leaves. A rate is convex in the interference. So in any order, the harm that each free link adds to
those before it is a charge that no levels undercut. A free link charges only the first part of the
order, and hears all of that. A leaf's points give such orders, and the mean of their bounds is
greatest where each free link by itself does best.

Rounding. No term is greater than the sum of the rates without interference from free links. The
bound is raised by that sum times 10⁻¹² and the number of free links.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...channel.arrays import Floats
from ..core.certificate import MAX_NUMBERS, Node, Refusal
from ..core.tolerances import ROUNDING
from .instance import Instance

STEPS = 1000
"""A point gives each free link a whole number from 0 to this."""
_MOST_POINTS, _MOST_LEVELS = 100, 10_000

Region = Floats
"""link × (low, at, high): three equal numbers for a level, an apex `at`, or NaN for a free link."""


class _Means(NamedTuple):
    """Over a leaf's points, for each free link."""

    price: Floats
    rate: Floats
    first_slope: Floats
    last_slope: Floats
    """Those of its rate, at the levels 0 and 1."""


class Verifier:
    sign = -1.0

    def __init__(self, instance: Instance) -> None:
        self._inr = instance.gain * instance.max_power_w / instance.noise_w[:, None]
        self._snr = self._inr.diagonal() / instance.snr_gap
        np.fill_diagonal(self._inr, 0.0)
        self._weight, self._on_off = instance.weight / math.log(2), instance.on_off
        self._useful = (instance.gain.diagonal() * instance.max_power_w > 0) & (instance.weight > 0)

    def root(self) -> Region:
        return np.where(self._useful, np.nan, 0.0)[:, None].repeat(3, axis=1)

    def split(self, region: Region, branch: Node, /) -> tuple[Sequence[Region], float]:
        free = np.flatnonzero(np.isnan(region[:, 0]))
        if branch.choice("branch", "level", "full") == "full":
            if free.size < self._useful.sum() or free.size**2 > MAX_NUMBERS:
                raise Refusal("full is a branch for the root alone, and for up to 3,000 links")
            return [_with(region, link, (1.0, 1.0, 1.0)) for link in free.tolist()], 0.0
        if (link := branch.index("link", len(region))) not in free:
            raise Refusal(f"link {link} is not free")
        # Levels and apexes take turns, from the level 0 to the level 1.
        at = [0.0, *branch.numbers("levels", branch.index("inner", _MOST_LEVELS)), 1.0]
        if sorted(at) != at or not (len(at) % 2 or (self._on_off and len(at) == 2)):
            raise Refusal("levels must rise from 0 to 1, with an apex between any two")
        is_apex = [place % 2 == 1 and place + 1 < len(at) for place in range(len(at))]
        corners = [(at[n - side], at[n], at[n + side]) for n, side in enumerate(is_apex)]
        return [_with(region, link, each) for each in corners], 0.0

    def bound(self, region: Region, leaf: Node, /) -> float:
        is_free = np.isnan(region[:, 0])
        heard = 1 + self._inr @ np.where(is_free, 0.0, region[:, 1])
        signal = self._snr * np.where(is_free, 1.0, _signal(region, self._snr / heard))
        alone = float(self._weight @ np.log1p(signal / heard))
        free, points = np.flatnonzero(is_free), leaf.indices("points", STEPS + 1)
        rounding = ROUNDING * (1 + free.size) * alone
        if not points.size:
            return alone + rounding
        if not free.size or points.size % free.size or points.size > _MOST_POINTS * free.size:
            raise Refusal(f"points must be up to {_MOST_POINTS} times a number for each free link")
        # The later a point, the more it counts.
        each = [
            self._at_point(free, signal, heard, point) for point in points.reshape(-1, free.size)
        ]
        means = _Means(*np.average(each, axis=0, weights=np.arange(len(each)) + 1))
        return alone + float((self._best_gains(free, means) - means.rate).sum()) + rounding

    def _at_point(
        self, free: np.ndarray, signal: Floats, heard: Floats, point: np.ndarray
    ) -> _Means:
        order, own_point = np.argsort(-point, kind="stable"), np.full(heard.size, np.inf)
        own_point[free] = point
        added = self._inr[:, free[order]] * (own_point[:, None] + point[order] > STEPS)
        so_far = np.cumsum(np.column_stack([heard, added]), axis=1)
        price = np.empty(free.size)
        price[order] = self._weight @ -np.diff(np.log1p(signal[:, None] / so_far))
        sinr, weight = signal[free] / so_far[free, -1], self._weight[free]
        return _Means(price, weight * np.log1p(sinr), weight * sinr, weight * sinr / (1 + sinr))

    def _best_gains(self, free: np.ndarray, means: _Means) -> Floats:
        """For each free link, a bound on its mean rate less the price, at any level."""
        price, rate, first, last = means
        if self._on_off:
            return np.maximum(rate - price, 0.0)
        # The mean rate lies under its tangents at 0 and 1, and under the rate at the mean SINR.
        tangents = (first - price) * np.clip((rate - last) / (first - last), 0.0, 1.0)
        weight = self._weight[free]
        best = np.minimum(weight / price - weight / first, 1.0)
        inside = np.minimum(tangents, weight * np.log1p(first / weight * best) - price * best)
        return np.where(price >= first, 0.0, np.where(price <= last, rate - price, inside))


def _with(region: Region, link: int, level: tuple[float, float, float]) -> Region:
    part = region.copy()
    part[link] = level
    return part


def _signal(region: Region, sinr: Floats) -> Floats:
    """The level whose rate reaches both tangents at `at`, at this SINR and so at any lower one."""
    ends, at = region[:, ::2], region[:, 1:2]
    rise = (at - ends) * sinr[:, None] / (1 + ends * sinr[:, None])
    return (ends + (at - ends) * np.where(rise == 0, 1.0, np.expm1(rise) / rise)).max(axis=1)
