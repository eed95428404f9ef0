"""Expands a sweep into its combinations."""

import itertools
import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from ...inputs.errors import InputError, Place, within
from ...inputs.parameters import Parameters
from ...inputs.units import as_quantity, in_unit_of, is_level, unit_of
from .model import MAX_POINTS


class Range(Parameters):
    """Evenly spaced values. `to` is included whenever a step lands on it."""

    start: float = Field(alias="from")
    to: float
    step: float = 1.0

    def values(self) -> list[int | float]:
        # In decimal, so that 0.1 to 0.3 by 0.1 has three values, and they are the ones written.
        start, end, step = (Decimal(repr(number)) for number in (self.start, self.to, self.step))
        if step == 0 or (end - start) * step < 0:
            raise InputError(f"never leads from {self.start:g} to {self.to:g}", ("step",))
        count = math.floor((end - start) / step) + 1
        _require_few(count)
        whole = self.start.is_integer() and self.step.is_integer()
        return [(int if whole else float)(start + index * step) for index in range(count)]


class Assignment(NamedTuple):
    """A value for a dotted key, and the place in the spec that it came from."""

    key: str
    value: Any
    place: Place


def swept_keys(axis: str) -> list[str]:
    """The keys of an axis: one, or several joined by commas, whose values come in pairs."""
    return [key.strip() for key in axis.split(",")]


def combinations(
    sweep: Mapping[str, Any], repeats: int = 1, *, units: bool = True
) -> list[list[Assignment]]:
    """The product of the axes, the last one fastest. The caller will use it `repeats` times.

    With `units`, a value such as `15 kHz` becomes a number in the unit of its key.
    """
    axes, seen = [], set()
    for axis, given in sweep.items():
        with within("sweep", axis):
            for key in swept_keys(axis):
                if key in seen:
                    raise InputError(f"{key} is swept twice")
                seen.add(key)
            axes.append(_steps(axis, given, units))
    with within("sweep"):
        _require_few(repeats * math.prod(map(len, axes)))
    return [list(itertools.chain(*steps)) for steps in itertools.product(*axes)]


def assigned(base: Mapping[str, Any], key: str, value: Any) -> dict[str, Any]:
    """A copy of `base` with a dotted key set. A bare model name on the way becomes a mapping."""
    head, _, rest = key.partition(".")
    if rest:
        inner = base.get(head) or {}
        value = assigned(inner if isinstance(inner, Mapping) else {"model": inner}, rest, value)
    return {**base, head: value}


def _steps(axis: str, given: Any, units: bool) -> list[list[Assignment]]:
    keys = swept_keys(axis)
    if isinstance(given, Mapping):
        values = _range(axis, given)
    elif isinstance(given, list | tuple | range | np.ndarray) and len(given):
        _require_few(len(given))
        values = [_plain(value) for value in given]
    else:
        raise InputError("needs a list of at least one value, or {from: A, to: B, step: C}")

    steps = []
    for index, value in enumerate(values):
        paired = [value] if len(keys) == 1 else value
        if not isinstance(paired, list | tuple) or len(paired) != len(keys):
            raise InputError(f"needs {len(keys)} values, one for each key", (index,))
        if units:
            with within(*(() if isinstance(given, Mapping) else (index,))):
                paired = list(map(in_unit_of, keys, paired))
        place = ("sweep", axis) if isinstance(given, Mapping) else ("sweep", axis, index)
        steps.append([Assignment(k, v, place) for k, v in zip(keys, paired, strict=True)])
    return steps


def _range(key: str, given: Mapping[str, Any]) -> list[Any]:
    """Between two levels, such as 10 dBm and 30 dBm, the steps are even in decibels."""
    start, step = as_quantity(given.get("from")), as_quantity(given.get("step"))
    if not any(map(as_quantity, given.values())):
        return Range.parse(given).values()
    if not (start and step and as_quantity(given.get("to"))):
        raise InputError("needs `from`, `to` and `step`, all with a unit or all without")
    if is_level(start.unit) != is_level(step.unit):
        raise InputError("is in dB between levels such as dBm, and only there", ("step",))
    if not is_level(start.unit):
        return Range.parse(in_unit_of(key, given)).values()
    level_key = key.removesuffix("_w") + "_dbm" if unit_of(key) == "W" else key
    ends = in_unit_of(level_key, {name: v for name, v in given.items() if name != "step"})
    levels = Range.parse(ends | {"step": float(step.number)}).values()
    return [f"{level} {unit_of(level_key)}" for level in levels]


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _require_few(count: int) -> None:
    if count > MAX_POINTS:
        raise InputError(f"gives {count:,} sweep points, and the limit is {MAX_POINTS:,}")
