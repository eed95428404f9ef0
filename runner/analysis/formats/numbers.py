"""Numbers as people read them. A missing one is a dash."""

import json
import math
from typing import Any

import numpy as np

from ....solvers.core.tolerances import SMALLEST_GAP
from .units import readable_unit

MISSING = "-"

_FIXED_RANGE = (1e-3, 1e7)
_SMALLEST_PERCENT = 1e-4


def number(value: float, digits: int = 4) -> str:
    """To so many significant digits, though no digit before the point is dropped."""
    if not math.isfinite(value):
        return MISSING
    if value == 0:
        return "0"
    if _FIXED_RANGE[0] <= abs(value) < _FIXED_RANGE[1]:
        return f"{value:.{decimals(value, digits)}f}"
    return f"{value:.{digits - 1}e}"


def with_margin(mean: float, high: float, digits: int = 4) -> str:
    """A mean and the half-width of its confidence interval, to the same decimal place."""
    if not math.isfinite(high):
        return number(mean, digits)
    if _FIXED_RANGE[0] <= abs(mean) < _FIXED_RANGE[1]:
        return f"{number(mean, digits)} ± {high - mean:.{decimals(mean, digits)}f}"
    return f"{number(mean, digits)} ± {number(high - mean, 2)}" if high else "0"


def percent(share: float) -> str:
    """Without the sign. A share just short of all is not rounded up to 100."""
    value = 100 * share if abs(share) > SMALLEST_GAP or math.isnan(share) else 0.0
    if 0 < value < _SMALLEST_PERCENT:
        return f"<{_SMALLEST_PERCENT:g}"
    return _trimmed(value, decimals(100 - value, 1) if 99 < value < 100 else _places(value))


def percent_range(low: float, high: float) -> str:
    """The ends are rounded outwards, so that a proven interval stays one."""
    if math.isnan(low) or percent(low) == percent(high):
        return percent(low)
    if math.isnan(high):
        places = _places(100 * low)
        return f"at least {_trimmed(rounded(100 * low, places, up=False), places)}"
    high = max(100 * high, _SMALLEST_PERCENT)
    places = _places(high)
    ends = rounded(100 * low, places, up=False), rounded(high, places, up=True)
    return " to ".join(f"{end:.{places}f}" if end else "0" for end in ends)


def percent_estimate(low: float, high: float, ci_low: float, ci_high: float) -> str:
    """A proven range, and the margin by which chance may have moved its ends."""
    text = percent_range(low, high)
    margin = 100 * max(low - ci_low, ci_high - high)
    if math.isnan(ci_high) or 100 * high < _SMALLEST_PERCENT:
        return text
    return f"{text} ± {margin:.{_places(100 * high)}f}"


def duration(seconds: float) -> str:
    if not math.isfinite(seconds):
        return MISSING
    unit = readable_unit("s", min(seconds, 1.0))
    return f"{number(seconds / unit.size, 3 if seconds >= 1 else 2)} {unit.name}"


def label(value: Any, digits: int = 12) -> str:
    """A swept value, or any cell of a query."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or value != value:
        return MISSING
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    return json.dumps(value) if isinstance(value, bool | list | dict) else str(value)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def decimals(value: float, digits: int) -> int:
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    return max(digits - 1 - exponent, 0)


def _places(percentage: float) -> int:
    """Two significant digits, and tenths up to 100."""
    if not math.isfinite(percentage):
        return 0
    return max(decimals(percentage, 2), 1 if percentage < 100 else 0)


def rounded(value: float, places: int, *, up: bool) -> float:
    # The inner rounding keeps 3.1, which a double holds only nearly, from becoming 3.0 or 3.2.
    steps = round(value * 10**places, 6)
    return (math.ceil(steps) if up else math.floor(steps)) / 10**places


def _trimmed(value: float, places: int) -> str:
    if not math.isfinite(value):
        return MISSING
    text = f"{value + 0.0:.{places}f}"
    return text.rstrip("0").removesuffix(".") if places else text
