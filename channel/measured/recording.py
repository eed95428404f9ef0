"""One array of measurements, from a file of any format, before its axes and unit are known."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import Any, TypeVar, cast

import numpy as np

from ...inputs.arrays.array_file import is_array_file, list_variables
from ...inputs.arrays.variables import describe, shape_text
from ...inputs.data_file import DataFile
from ...inputs.errors import InputError, in_file, unknown_name, within
from ...inputs.tables.long_table import read_long_table
from ...inputs.tables.table import Table, TableLayout, read_table

_MOST_RUNS_LISTED = 5
_FILES_KEPT = 4

_Reader = TypeVar("_Reader", bound=Callable[..., Any])


def cached_by_content(read: _Reader) -> _Reader:
    """Keep the last few results: a sweep parses its scenario at each point, and draws often."""
    return cast(_Reader, lru_cache(maxsize=_FILES_KEPT)(read))


@dataclass(frozen=True)
class Recording:
    name: str
    values: np.ndarray | list[np.ndarray]
    """An array, or the arrays in a vector of cells or structs, which is then the first axis."""
    table: Table | None = None

    @property
    def rank(self) -> int:
        if isinstance(self.values, list):
            return 1 + max(item.ndim for item in self.values)
        return self.values.ndim

    @property
    def summary(self) -> str:
        """The name, the shape and the kind of numbers, for a message."""
        if not isinstance(self.values, list):
            kind = "complex" if np.iscomplexobj(self.values) else "real"
            return f"{self.name} ({shape_text(self.values.shape)}, {kind})"
        runs, first = [], 0
        for shape, items in groupby(item.shape for item in self.values):
            last = first + len(list(items)) - 1
            runs.append(f"{first} to {last} are {shape_text(shape)}")
            first = last + 1
        listed = ", ".join(runs[:_MOST_RUNS_LISTED] + ["..."] * (len(runs) > _MOST_RUNS_LISTED))
        kind = "complex" if any(map(np.iscomplexobj, self.values)) else "real"
        return f"{self.name} ({len(self.values)} {kind} cells: {listed})"

    def where(self, index: tuple[int, ...]) -> str:
        if self.table is not None:
            return self.table.where(index)
        return f"{self.name}[{', '.join(map(str, index))}]"


def open_recording(
    file: DataFile,
    variable: str | None,
    index: tuple[str, ...] | None,
    layout: TableLayout,
    blanks_are_data: bool = False,
) -> Recording:
    """Read `variable`: a column of a CSV file, or a name in which a dot leads into a struct."""
    plain = TableLayout(**{name: getattr(layout, name) for name in TableLayout.model_fields})
    with in_file(file.name):
        if not is_array_file(file):
            return _open_csv(file, variable, index, plain, blanks_are_data)
        if keys := [*plain.model_dump(exclude_none=True), *["index"] * bool(index)]:
            raise InputError(f"is not CSV; leave out {', '.join(keys)}")
        return _open_variable(file, variable)


@cached_by_content
def _open_csv(
    file: DataFile,
    variable: str | None,
    index: tuple[str, ...] | None,
    layout: TableLayout,
    blanks_are_data: bool,
) -> Recording:
    if variable is None and index is None:
        table = read_table(file, layout, blanks_are_data)
    elif variable is not None and index:
        table = read_long_table(file, layout, variable, index)
    else:
        raise InputError(
            "is read as CSV; leave out `variable` and `index` for a matrix, or give both for one "
            "value in each row"
        )
    return Recording(variable or "a table", table.values, table)


@cached_by_content
def _open_variable(file: DataFile, variable: str | None) -> Recording:
    variables = list_variables(file)
    if variable is None and len(variables) != 1:
        raise InputError(f"holds {describe(variables)}; specify one as `variable`")
    path = next(iter(variables)) if variable is None else variable
    name, *fields = [path] if path in variables else path.split(".")
    if name not in variables:
        raise InputError(f"has no variable {name!r}; it holds {describe(variables)}")
    with within(name):
        value = variables[name].load()
    with within(path):
        for field in fields:
            value = _field(value, field)
        return Recording(path, _numbers(value, path))


def _field(value: Any, name: str) -> Any:
    if isinstance(value, list):
        return [_field(item, name) for item in value]
    if not isinstance(value, dict) or name not in value:
        raise InputError(unknown_name("field", name, value if isinstance(value, dict) else ()))
    return value[name]


def _numbers(value: Any, path: str) -> np.ndarray | list[np.ndarray]:
    items = value if isinstance(value, list) else [value]
    for item in items:
        if isinstance(item, dict):
            fields = ", ".join(f"{path}.{name}" for name in item)
            raise InputError(f"is a struct; specify one of its fields as `variable`: {fields}")
        if isinstance(item, list):
            raise InputError("has cells along several axes; save it as one array")
        if not isinstance(item, np.ndarray) or item.dtype.kind not in "iufc":
            raise InputError(f"must hold only numbers, not {item!r:.80}")
    if not any(item.size for item in items):
        raise InputError("is empty")
    return value
