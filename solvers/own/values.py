"""The numbers and arrays of a user's problem, as their code has them and as JSON holds them."""

import math
import reprlib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ...inputs.errors import InputError, within
from ...inputs.limits import check_nesting, check_shape
from ..core.fields import frozen_copy

_TYPES = {"b": np.bool_, "i": np.int64, "u": np.int64, "f": np.float64, "c": np.complex128}
_COMPLEX_PARTS = {"real", "imag"}


def as_field(given: Any) -> Any:
    """A text, a Python number, or a read-only array of the widest type of its kind."""
    if isinstance(given, str):
        return str(given)
    values = _as_array(given)
    if values is None:
        shown = reprlib.repr(given)
        raise InputError(f"must be a number, a text, or an array with rows of one length: {shown}")
    check_shape(values.shape)
    _require_finite(values)
    values = values.astype(_TYPES[values.dtype.kind], copy=False)
    return frozen_copy(values) if values.ndim else values.item()


def as_json(given: Any, depth: int = 0) -> Any:
    """In lists and dictionaries. Complex numbers become their `real` and `imag` parts."""
    check_nesting(depth)
    if type(given) in (int, bool, str) or (type(given) is float and math.isfinite(given)):
        return given
    if isinstance(given, Mapping):
        if not all(isinstance(key, str) for key in given):
            raise InputError(f"needs texts as its keys, not {reprlib.repr(list(given))}")
        return {key: _part(key, part, depth) for key, part in given.items() if part is not None}
    if (values := _as_array(given)) is not None:
        _require_finite(values)
        if values.dtype.kind == "c":
            return {"real": np.real(values).tolist(), "imag": np.imag(values).tolist()}
        return values.tolist()
    if isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim):
        return [_part(index, part, depth) for index, part in enumerate(given)]
    raise InputError(f"must be a number or an array, not {reprlib.repr(given)}")


def from_json(plain: Any, record: type[dict[str, Any]]) -> Any:
    """With an array for each list that makes one, and a `record` for each dictionary."""
    if not isinstance(plain, list | dict):
        return plain
    if (values := _as_array(plain)) is not None:
        return values if values.ndim else values.item()
    if isinstance(plain, list):
        return [from_json(part, record) for part in plain]
    return record({key: from_json(part, record) for key, part in plain.items()})


def _part(place: str | int, part: Any, depth: int) -> Any:
    with within(place):
        return as_json(part, depth + 1)


def _as_array(given: Any) -> np.ndarray | None:
    if isinstance(given, Mapping):
        if given.keys() != _COMPLEX_PARTS:
            return None
        real, imaginary = _as_array(given["real"]), _as_array(given["imag"])
        if real is None or imaginary is None or real.shape != imaginary.shape:
            return None
        return np.asarray(real + 1j * imaginary)
    with suppress(ValueError, TypeError):
        values = np.asarray(given)
        if isinstance(given, list | tuple) and not values.size:  # It may serve as indices.
            return values.astype(np.int64)
        return values if values.dtype.kind in _TYPES else None
    return None


def _require_finite(values: np.ndarray) -> None:
    if values.dtype.kind in "fc" and not (finite := np.isfinite(values)).all():
        index = tuple(int(i) for i in np.argwhere(~finite)[0])
        raise InputError(f"must be finite, not {values[index]}", index)
