"""Named arrays as .npz and .mat files, and MATLAB's values as a user's Python code expects them."""

import json
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from typing import IO, Any

import numpy as np

from ...inputs.arrays.array_file import list_variables
from ...inputs.arrays.variables import Unreadable
from ...inputs.data_file import DataFile
from ...inputs.errors import InputError, within

PYTHON_TYPES = "python_types"
"""In a .mat file, the kind and the number of axes of each array, both of which MATLAB loses."""

_TYPES = {"b": np.bool_, "i": np.int64, "f": np.float64, "c": np.complex128}
_LARGEST_INDEX = 2**31


def read_variables(file: DataFile) -> dict[str, Any]:
    """All variables, or the fields of the only one if that is a struct around the whole."""
    data: dict[str, Any] = {}
    for name, variable in list_variables(file).items():
        with within(name):
            data[name] = variable.load()
    if len(data) == 1 and isinstance(only := next(iter(data.values())), dict):
        return only if "problem" in only or "solution" in only else data
    return data


def readable(name: str, value: Any) -> Any:
    """With a cell that holds one text as that text."""
    if isinstance(value, list) and len(value) == 1 and isinstance(value[0], str):
        return value[0]
    if isinstance(value, Unreadable):
        raise InputError(f"is {value}", (name,))
    return value


def write_npz(stream: IO[bytes], arrays: Mapping[str, Any]) -> None:
    """As `numpy.savez`, which cannot take an array that is named like one of its parameters."""
    with zipfile.ZipFile(stream, "w") as archive:
        for name, value in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(value), allow_pickle=False)


def write_mat(
    stream: IO[bytes], arrays: Mapping[str, Any], *, vectors: str = "row", with_types: bool = False
) -> None:
    import scipy.io

    data, types = dict(arrays), {}
    for name, value in arrays.items():
        values = np.asarray(value)
        types[name] = [values.dtype.kind, values.ndim]
        # MATLAB rounds all arithmetic that touches an integer, so its users expect doubles.
        if values.dtype.kind == "i":
            data[name] = values.astype(np.float64)
        elif values.dtype.kind == "U" and values.ndim:
            data[name] = values.astype(object)
    data |= {PYTHON_TYPES: json.dumps(types)} if with_types else {}
    scipy.io.savemat(stream, data, oned_as=vectors, long_field_names=True)


def from_matlab(data: Mapping[str, Any], *, stacked: bool = False) -> dict[str, Any]:
    """As they were written, if the file says so.

    Otherwise 1 × 1 is a number, a row or a column is a vector, and whole numbers are integers.
    """
    types: Any = {}
    with suppress(TypeError, ValueError):
        types = dict(json.loads(data.get(PYTHON_TYPES, "{}")))
    return {
        name: _as_written(value, types.get(name)) if name in types else _guessed(value, stacked)
        for name, value in data.items()
        if name != PYTHON_TYPES
    }


def _as_written(value: Any, written: Any) -> Any:
    with suppress(TypeError, ValueError, KeyError, AttributeError):  # It has been changed since.
        kind, rank = written
        shape = (
            (value.size,) if rank == 1 and value.size in value.shape else value.shape + (1,) * 32
        )
        values = value.reshape(shape[:rank])
        if (kind == "c" or not np.iscomplexobj(values)) and (kind in "fc" or _is_whole(values)):
            return values.astype(_TYPES[kind])
    return value


def _guessed(value: Any, stacked: bool) -> Any:
    if isinstance(value, Mapping):
        return from_matlab(value)
    if isinstance(value, list):
        return [_guessed(item, False) for item in value]
    if not isinstance(value, np.ndarray):
        return value
    if value.ndim == 2 and value.shape[1] == 1:
        value = value[:, 0]
    if value.ndim <= 2 and value.shape[:1] == (1,) and not stacked:
        value = value[0, ...]
    is_index = value.dtype.kind == "f" and _is_whole(value) and (abs(value) < _LARGEST_INDEX).all()
    return value.astype(np.int64) if is_index else value


def _is_whole(values: np.ndarray) -> bool:
    return values.dtype.kind != "f" or bool(
        (np.isfinite(values) & (values == np.round(values))).all()
    )
