"""Declarations of instance fields, each of which turns what a user gave into one canonical form."""

import reprlib
from dataclasses import MISSING, dataclass, field
from typing import Any, Literal

import numpy as np

from ...channel.inputs.errors import InputError, match_name
from ...channel.inputs.limits import check_shape

Sizes = dict[str, int]
"""The length of each named axis, fixed by the first field that has it."""

Domain = Literal["non-negative", "positive", "probability", "whole", "count"]

_DOMAINS = {
    "non-negative": ("must be finite and not negative", lambda x: (x >= 0) & (x < np.inf)),
    "positive": ("must be finite and positive", lambda x: (x > 0) & (x < np.inf)),
    "probability": ("must lie strictly between 0 and 1", lambda x: (x > 0) & (x < 1)),
    "whole": ("must be a whole number", lambda x: (np.abs(x) < 2**53) & (x == np.floor(x))),
    "count": ("must be a whole number from 1", lambda x: (x >= 1) & (x < 2**53) & (x == x // 1)),
}


@dataclass(frozen=True)
class Numbers:
    """A number, or an array over named axes. An axis given as an integer has that length."""

    axes: tuple[str | int, ...]
    domain: Domain
    one_for_all: bool = False
    first_axis_optional: bool = False

    def convert(self, given: Any, sizes: Sizes) -> Any:
        values = self._shaped(_as_numbers(given), sizes)
        rule, holds = _DOMAINS[self.domain]
        with np.errstate(invalid="ignore"):
            valid = holds(values)
        if not valid.all():
            index = tuple(int(i) for i in np.argwhere(~valid)[0])
            raise InputError(f"{rule}, not {values[index]}", index if np.ndim(given) else ())
        dtype = np.dtype(np.int64 if self.domain in ("whole", "count") else np.float64)
        if not self.axes:
            return values.astype(dtype).item()
        # An array over a bytes object cannot be made writeable again.
        return np.ndarray(values.shape, dtype, values.astype(dtype, copy=False).tobytes())

    def _shaped(self, values: np.ndarray, sizes: Sizes) -> np.ndarray:
        axes = self.axes
        if self.first_axis_optional and _is_shared(values, sizes.get(str(axes[0]))):
            axes = axes[1:]
        wanted = [axis if isinstance(axis, int) else sizes.get(axis) for axis in axes]
        if self.one_for_all and values.size == 1:
            return np.full([size or 1 for size in wanted], values.item())

        for shape in _readings(values.shape, len(axes)):
            found = sizes.copy()
            if values.size and all(
                size == (axis if isinstance(axis, int) else found.setdefault(axis, size))
                for axis, size in zip(axes, shape, strict=True)
            ):
                sizes.update(found)
                return values.reshape(shape)

        names = " × ".join(
            f"{axis} ({size})" if size and axis != size else str(axis)
            for axis, size in zip(axes, wanted, strict=True)
        )
        needed = f"the shape {names}" if axes else "one number"
        got = " × ".join(map(str, values.shape)) or "one number"
        raise InputError(f"needs {'one number or ' * self.one_for_all}{needed}, not {got}")


def _as_numbers(given: Any) -> np.ndarray:
    try:
        values = np.asarray(given)
    except ValueError:
        raise InputError("has rows of unequal length") from None
    if values.dtype.kind == "c":
        raise InputError("must be real: give the power gain |h|², not the coefficient h")
    if values.dtype.kind not in "iuf":
        raise InputError(f"must hold only numbers, not {reprlib.repr(given)}")
    check_shape(values.shape)
    return values


def _is_shared(values: np.ndarray, first_axis_size: int | None) -> bool:
    """Whether `values` lacks its optional first axis: it is a vector, perhaps stored as 2-D."""
    if values.ndim == 2 and values.shape[0] > 1:
        return values.shape[1] == 1 and values.shape[0] != first_axis_size
    return values.ndim <= 2


def _readings(shape: tuple[int, ...], rank: int) -> list[tuple[int, ...]]:
    """The shapes of the wanted rank that `shape` may stand for, by MATLAB's habits."""
    if len(shape) == rank:
        return [shape]
    if len(shape) > rank:  # A scalar as 1 × 1, a vector as a row or a column.
        long_axes = tuple(size for size in shape if size != 1)
        fits = rank <= 1 and len(long_axes) <= rank
        return [long_axes + (1,) * (rank - len(long_axes))] if fits else []
    if len(shape) == 1:  # A bare vector could be either axis; other fields' sizes may settle it.
        return [(*shape, 1), (1, *shape)] if rank == 2 else []
    return [shape + (1,) * (rank - len(shape))]  # Last axes of length 1 are dropped.


@dataclass(frozen=True)
class Choice:
    """One of a few names, whole numbers or truth values."""

    values: tuple[Any, ...]

    def convert(self, given: Any, sizes: Sizes) -> Any:
        if isinstance(given, np.ndarray) and given.size == 1:
            given = given.item()
        if isinstance(self.values[0], str):
            return match_name("value", given, self.values)
        if np.isscalar(given) and given in self.values:
            return self.values[self.values.index(given)]
        choices = " or ".join(str(value).lower() for value in self.values)
        raise InputError(f"must be {choices}, not {reprlib.repr(given)}")


def array(
    *axes: str | int,
    domain: Domain = "non-negative",
    one_for_all: bool = False,
    first_axis_optional: bool = False,
    default: Any = MISSING,
) -> Any:
    """Declare an array field. With `one_for_all`, one number fills it."""
    form = Numbers(axes, domain, one_for_all, first_axis_optional)
    return field(default=default, metadata={"form": form})


def number(domain: Domain = "positive", default: Any = MISSING) -> Any:
    return array(domain=domain, default=default)


def choice(*values: Any, default: Any = MISSING) -> Any:
    return field(default=default, metadata={"form": Choice(values)})
