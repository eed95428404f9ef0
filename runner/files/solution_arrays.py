"""Solutions that were saved as arrays, brought into the form that JSON gives them.

MATLAB cannot tell a number from a list of one, or a vector from a matrix of one row. The solution's
type can, so the file's names are first matched to a problem, and its type then shapes each value.
"""

import functools
from collections.abc import Mapping, Sized
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from ...inputs.errors import InputError, within
from ...solvers.core.solution import Part
from ...solvers.problems import PROBLEM_NAMES, find_problem

PADDING = -1


def solution_from_arrays(data: Any) -> Any:
    """The dictionary for struct arrays, cell arrays or parallel arrays, as far as they fit one."""
    if not isinstance(data, Mapping):
        return _shaped(data, Any)
    forms = [find_problem(name).solution for name in PROBLEM_NAMES]
    readings = [(form, form, data) for form in forms]
    readings += [
        (item, form, {name: data})
        for form in forms
        for name, hint in _hints(form).items()
        if _is_part(item := _item_type(hint))
    ]
    if fitting := [each for each in readings if _has_fields(data, each[0])]:
        # One problem's names may be some of another's, so the reading that uses most is taken.
        _, form, whole = max(fitting, key=lambda each: len(data.keys() & _hints(each[0]).keys()))
        return _shaped(whole, form)
    if len(data) == 1 and isinstance(only := next(iter(data.values())), Mapping):
        return solution_from_arrays(only)
    return _shaped(data, Any)


def solution_from_padded(arrays: Mapping[str, Any], form: type[Part]) -> Any:
    """The dictionary for one sample of a stack, whose lists of records are filled up with −1.

    Such a list is a table with a column for each field, or else an array `LIST_FIELD` for each.
    """
    data = dict(arrays)
    for name, hint in _hints(form).items():
        if not _is_part(item := _item_type(hint)):
            continue
        fields = _hints(item)
        columns = {
            field: data.pop(f"{name}_{field}") for field in fields if f"{name}_{field}" in data
        }
        if isinstance(table := data.get(name), np.ndarray):
            if table.size and table.shape[1:] != (len(fields),):
                raise InputError(f"needs a row of {', '.join(fields)} for each record", (name,))
            columns = dict(zip(fields, table.reshape(-1, len(fields)).T, strict=True))
        if columns:
            with within(name):
                data[name] = _unpadded({key: np.atleast_1d(v) for key, v in columns.items()})
    return _shaped(data, form)


def _unpadded(columns: Mapping[str, np.ndarray]) -> list[dict[str, Any]]:
    _require_parallel(columns)
    records = []
    for row in zip(*(column.tolist() for column in columns.values()), strict=True):
        for items in (value for value in row if isinstance(value, list)):
            while items and items[-1] == PADDING:
                items.pop()
        if any(value not in (PADDING, []) for value in row):
            records.append(dict(zip(columns, row, strict=True)))
    return records


def _require_parallel(columns: Mapping[str, Sized]) -> None:
    if len({len(column) for column in columns.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(column)}" for name, column in columns.items())
        raise InputError(f"parallel arrays need the same length, but {lengths}")


def _shaped(value: Any, hint: Any) -> Any:
    if (item := _item_type(hint)) is not None:
        shaped = []
        for index, part in enumerate(_items(value, item)):
            with within(index):
                shaped.append(_shaped(part, item))
        return shaped
    if isinstance(value, list) and len(value) == 1 and hint is not Any:
        return _shaped(value[0], hint)
    if isinstance(value, Mapping):
        hints = _hints(hint) if _is_part(hint) else {}
        record = {}
        for name, part in value.items():
            with within(name):
                record[name] = _shaped(part, hints.get(name, Any))
        return record
    if isinstance(value, np.ndarray | np.generic):
        return value.item() if value.size == 1 else value.tolist()
    return [_shaped(part, Any) for part in value] if isinstance(value, list) else value


def _items(value: Any, item: Any) -> list[Any]:
    if isinstance(value, Mapping) and _is_part(item) and _has_fields(value, item):
        return _records(value, item)
    if not isinstance(value, np.ndarray):
        return value if isinstance(value, list) else [value]
    is_vector = value.size in (0, max(value.shape, default=1))
    if value.ndim == 0 or (is_vector and _item_type(item) is None):
        return value.ravel().tolist()
    return list(value)


def _records(columns: Mapping[str, Any], part: type[Part]) -> list[Mapping[str, Any]]:
    """Split parallel arrays into records. Their number is the length of the plain columns."""
    hints = {name: hint for name, hint in _hints(part).items() if name in columns}
    items = {name: _items(columns[name], hint) for name, hint in hints.items()}
    counts = [len(items[name]) for name, hint in hints.items() if _item_type(hint) is None]
    if max(counts, default=1) == 1 and 0 not in counts:
        return [columns]
    _require_parallel(items)
    return [dict(zip(items, row, strict=True)) for row in zip(*items.values(), strict=True)]


def _has_fields(data: Mapping[str, Any], part: type[Part]) -> bool:
    return all(name in data for name, field in part.model_fields.items() if field.is_required())


@functools.cache
def _hints(part: Any) -> dict[str, Any]:
    hints = get_type_hints(part)
    return {name: hints[name] for name in part.model_fields}


@functools.cache
def _is_part(hint: Any) -> bool:
    return get_origin(hint) is None and isinstance(hint, type) and issubclass(hint, Part)


@functools.cache
def _item_type(hint: Any) -> Any:
    """X for the type of a sequence of X, and None for any other."""
    if type(None) in get_args(hint):
        hint = get_args(hint)[0]
    return get_args(hint)[0] if get_origin(hint) is tuple else None
