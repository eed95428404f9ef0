"""Declarations of instance fields, each of which turns what a user gave into one canonical form."""

import reprlib
from collections.abc import Sequence
from dataclasses import MISSING, dataclass, field
from numbers import Number
from typing import Any, Literal

import numpy as np

from ...inputs.errors import InputError, match_name
from ...inputs.limits import check_nesting, check_shape

Sizes = dict[str, int]
"""The length of each named axis, fixed by the first field that has it."""

Domain = Literal["finite", "non-negative", "positive", "probability", "whole", "count"]

_DOMAINS = {
    "finite": ("must be finite", lambda x: abs(x) < np.inf),
    "non-negative": ("must be finite and not negative", lambda x: (x >= 0) & (x < np.inf)),
    "positive": ("must be finite and positive", lambda x: (x > 0) & (x < np.inf)),
    "probability": ("must lie strictly between 0 and 1", lambda x: (x > 0) & (x < 1)),
    "whole": ("must be a whole number", lambda x: (np.abs(x) < 2**53) & (x == np.floor(x))),
    "count": (
        "must be a whole number from 1",
        lambda x: (x >= 1) & (x < 2**53) & (x == np.ceil(x)),
    ),
}


@dataclass(frozen=True)
class Numbers:
    """A number, or an array over named axes. An axis given as an integer has that length."""

    axes: tuple[str | int, ...]
    domain: Domain
    one_for_all: bool = False
    first_axis_optional: bool = False

    def convert(self, given: Any, sizes: Sizes) -> Any:
        rule, holds = _DOMAINS[self.domain]
        whole = self.domain in ("whole", "count")
        if type(given) is float and not self.axes and not whole and holds(given):
            return given  # The usual case, for which NumPy would cost more than a small solve.
        values = self._shaped(_as_numbers(given), sizes)
        if not (valid := holds(values)).all():
            index = tuple(int(i) for i in np.argwhere(~valid)[0])
            place = index if np.size(given) > 1 else ()
            raise InputError(f"{rule}, not {values[index]}", place)
        dtype = np.dtype(np.int64 if whole else np.float64)
        if not self.axes:
            return values.astype(dtype).item()
        return frozen_copy(values.astype(dtype, copy=False))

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


def frozen_copy(values: np.ndarray) -> np.ndarray:
    """An array over a bytes object, which cannot be made writeable again."""
    return np.ndarray(values.shape, values.dtype, values.tobytes())


def _as_numbers(given: Any) -> np.ndarray:
    if isinstance(given, list | tuple):
        given = _from_lists(given)
    values = np.asarray(given)
    if values.dtype.kind == "c":
        raise InputError("must be real: give the power gain |h|², not the coefficient h")
    if values.dtype.kind not in "iuf":
        if type(given) is int:
            return _from_lists([given]).reshape(())
        raise InputError(f"must hold only numbers, not {reprlib.repr(given)}")
    check_shape(values.shape)
    if values.dtype.itemsize <= np.dtype(np.float64).itemsize:
        return values.astype(np.float64, copy=False)
    # Extended floats may overflow here, which the domain then refuses.
    with np.errstate(over="ignore"):
        return values.astype(np.float64, copy=False)


def _from_lists(given: Sequence[Any]) -> np.ndarray:
    """Nested lists as an array. NumPy alone would read `true` and "5" among numbers as numbers."""
    shape, first = [], given
    while isinstance(first, list | tuple) and first:
        shape.append(len(first))
        check_nesting(len(shape))
        first = first[0]
    check_shape((*shape, *getattr(first, "shape", ())))
    try:
        items = np.array(given, dtype=object)
    except ValueError:
        raise InputError("has rows of unequal length") from None
    kinds = set(map(type, items.flat))
    if wrong := {kind for kind in kinds if kind is bool or not issubclass(kind, Number)}:
        index, item = next((i, item) for i, item in np.ndenumerate(items) if type(item) in wrong)
        if isinstance(item, list | tuple) or np.ndim(item):
            raise InputError("has rows of unequal length")
        if not isinstance(item, np.ndarray):
            shown = "null" if item is None else reprlib.repr(item)
            raise InputError(f"must be a number, not {shown}", index)
    try:
        real = not any(issubclass(kind, complex | np.complexfloating) for kind in kinds)
        return items.astype(np.float64 if real else np.complex128)
    except OverflowError:
        raise InputError("must be finite, and holds a number that is too large") from None
    except (TypeError, ValueError):
        raise InputError(f"must hold only numbers, not {reprlib.repr(given)}") from None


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
        if all(size == 1 for size in shape[rank:]):
            return [shape[:rank]]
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
