"""The boxes of the paper's Algorithm 1, and two ways to split them."""

from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats
from ...core.tolerances import ROUNDING
from ...engines.tolerances import INTEGRALITY

_LEAST_PART = 0.2
"""Of a range of rates, what each of its two parts has at least."""


class Box(NamedTuple):
    """Corners of the shape 2 × subcarrier × user: γ/Γ, then s. The first box is the unit cube."""

    lower: Floats
    upper: Floats

    def cut(self, edge: tuple[int, ...], below: float, above: float) -> list["Box"]:
        upper, lower = self.upper.copy(), self.lower.copy()
        upper[edge], lower[edge] = below, above
        return [Box(self.lower, upper), Box(lower, self.upper)]


class Relaxed(NamedTuple):
    """The optimum of a box's convex problem."""

    snr: Floats
    """γ/Γ."""
    seat: Floats
    shortfall: Floats
    """For each γ, the power that the envelopes of its products leave out."""


def bisected(box: Box, *, whole_seats: bool = False) -> list[Box]:
    """The paper's (30): the two halves of the longest edge, unless the box is a point."""
    edges = box.upper - box.lower
    longest = _largest(edges)
    if whole_seats and longest[0] == 1 and edges[longest]:
        return box.cut(longest, 0.0, 1.0)
    middle = box.lower[longest] + edges[longest] / 2
    return box.cut(longest, middle, middle) if edges[longest] >= ROUNDING else []


def split_at_fault(box: Box, point: Relaxed, limit: Floats, worth: Floats) -> list[Box]:
    """Give or refuse a fractional seat, or else split the γ whose envelopes are furthest off.

    `worth` says for each user how much power is at stake.
    """
    fraction = np.minimum(point.seat, 1 - point.seat) * (box.lower[1] < box.upper[1])
    if fraction.max() > 1e3 * INTEGRALITY:
        return box.cut(
            (1, *_largest(point.seat * (fraction > 1e3 * INTEGRALITY) * worth)), 0.0, 1.0
        )
    least, most, rate = (np.log1p(each * limit) for each in (box.lower[0], box.upper[0], point.snr))
    fault = point.shortfall * (most - least)
    if not fault.max() > 0:
        return []
    at = _largest(fault)
    margin = _LEAST_PART * (most[at] - least[at])
    if margin < ROUNDING:
        return []
    middle = np.expm1(np.clip(rate[at], least[at] + margin, most[at] - margin)) / limit[at]
    return box.cut((0, *at), middle, middle)


def narrowed(box: Box, limit: Floats, demand: Floats, width: int) -> Box | None:
    """The part of a box with whole seats that holds its allocations, or None if it has none.

    Only allocations that give each user exactly its demand count, since an optimum is one of them.
    """
    (snr_low, seat_low), (snr_high, seat_high) = box
    for _ in range(2):
        seat_low = np.maximum(seat_low, snr_low > 0)
        seat_high = np.where(seat_low.sum(axis=1, keepdims=True) >= width, seat_low, seat_high)
        snr_high = snr_high * seat_high
        least, most = np.log1p(snr_low * limit), np.log1p(snr_high * limit)
        needed = demand * (1 - ROUNDING) - (most.sum(axis=0) - most)
        allowed = demand * (1 + ROUNDING) - (least.sum(axis=0) - least)
        snr_low = np.maximum(snr_low, np.expm1(needed) / limit)
        snr_high = np.minimum(snr_high, np.expm1(allowed) / limit)
        if (snr_low > snr_high).any() or (seat_low.sum(axis=1) > width).any():
            return None
    return Box(np.array([snr_low, seat_low]), np.array([snr_high, seat_high]))


def _largest(values: Floats) -> tuple[int, ...]:
    return tuple(map(int, np.unravel_index(values.argmax(), values.shape)))
