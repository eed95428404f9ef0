"""The few levels that stand for all powers of a link.

The sum rate is convex in one link's level x, but for that link's own rate, which is concave.
Between two levels, that rate lies under its tangents at both. So it lies in a triangle, whose third
corner is an *apex*: a level that interferes as `at` does, but whose signal is a little stronger.
A convex function is greatest at a corner, so no x between `low` and `high` beats all three.
"""

import math
from typing import NamedTuple

from ...engines.kernel import kernel

_ALMOST_LINEAR = 1e-4


class Level(NamedTuple):
    """An apex, or a real level if its three are equal."""

    low: float
    at: float
    high: float


@kernel
def apex(low: float, high: float, sinr: float) -> Level:
    """Where the tangents meet, for a link with this SINR at the level 1."""
    rise = (high - low) * sinr / (1 + low * sinr)
    share = ((1 + rise) * math.log1p(rise) / rise - 1) / rise if rise > _ALMOST_LINEAR else 0.5
    return Level(low, low + share * (high - low), high)


@kernel
def signal_of(level: Level, sinr: float) -> float:
    """The least signal whose rate reaches both tangents. It is enough at any lower SINR too."""
    low, at, high = level
    if low == high:
        return at
    return max(_on_tangent(low, at - low, sinr), _on_tangent(high, at - high, sinr))


@kernel
def _on_tangent(end: float, step: float, sinr: float) -> float:
    rise = step * sinr / (1 + end * sinr)
    return end + step * (math.expm1(rise) / rise if rise else 1.0)


@kernel
def middle(level: Level, sinr: float) -> float:
    """The level whose rate lies halfway between those of the two ends."""
    ratio = math.sqrt((1 + level.high * sinr) / (1 + level.low * sinr))
    return level.low + (level.high - level.low) / (1 + ratio)
