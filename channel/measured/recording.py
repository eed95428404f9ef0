"""One array of measurements, from a file of any format, before its axes and unit are known."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby
from typing import Any, TypeVar, cast

import numpy as np

from ...inputs.arrays.array_file import is_array_file, list_variables
from ...inputs.arrays.matlab_values import CellMatrix
from ...inputs.arrays.variables import describe, shape_text
from ...inputs.data_file import DataFile
from ...inputs.errors import InputError, in_file, unknown_name, within
from ...inputs.limits import check_shape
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
    values: np.ndarray
    """Numbers, or else arrays of them: then each vector of cells or structs is an axis."""
    table: Table | None = None
    lone_structs: tuple[int, ...] = ()
    """Where a vector of structs would be an axis, had it more than one of them."""

    @property
    def has_cells(self) -> bool:
        return self.values.dtype == object

    @property
    def left_out(self) -> tuple[str, ...]:
        return self.table.left_out if self.table else ()

    @property
    def rank(self) -> int:
        inner = max(item.ndim for item in self.values.flat) if self.has_cells else 0
        return self.values.ndim + inner

    @property
    def summary(self) -> str:
        """The name, the shape and the kind of numbers, for a message."""
        arrays, size = self.values.ravel() if self.has_cells else [self.values], self.values.shape
        kind = "complex" if any(map(np.iscomplexobj, arrays)) else "real"
        if not self.has_cells:
            return f"{self.name} ({shape_text(size)}, {kind})"
        runs, first = [], 0
        for shape, items in groupby(item.shape for item in arrays):
            last = first + len(list(items)) - 1
            runs.append(f"{first} to {last} are {shape_text(shape)}")
            first = last + 1
        listed = ", ".join(runs[:_MOST_RUNS_LISTED] + ["..."] * (len(runs) > _MOST_RUNS_LISTED))
        return f"{self.name} ({shape_text(size)} {kind} cells: {listed})"

    def with_axis(self, position: int) -> "Recording":
        """With one more axis, of length 1, among those of its cells or in front."""
        return replace(self, values=np.expand_dims(self.values, position))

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
        lone_structs: set[int] = set()
        values = _gathered(_followed(value, fields, 0, lone_structs), path)
        return Recording(path, values, lone_structs=tuple(sorted(lone_structs)))


def _followed(value: Any, fields: list[str], depth: int, lone_structs: set[int]) -> Any:
    """What the fields lead to, in nested lists. Notes the depth of each struct that is in none."""
    if isinstance(value, dict) and fields:
        lone_structs.add(depth)
    return _followed_in_cell(value, fields, depth, lone_structs)


def _followed_in_cell(value: Any, fields: list[str], depth: int, lone_structs: set[int]) -> Any:
    if isinstance(value, CellMatrix):
        raise InputError("has cells along several axes; save it as one array, or as cells of cells")
    if isinstance(value, list):
        return [_followed_in_cell(item, fields, depth + 1, lone_structs) for item in value]
    if not fields or _is_empty(value):
        return value
    name, *rest = fields
    if not isinstance(value, dict) or name not in value:
        raise InputError(unknown_name("field", name, value if isinstance(value, dict) else ()))
    return _followed(value[name], rest, depth, lone_structs)


def _gathered(value: Any, path: str) -> np.ndarray:
    """Nested lists as an array of arrays, in which shorter lists end in empty ones."""
    leaves = dict(_leaves(value, ()))
    for item in leaves.values():
        if isinstance(item, dict):
            fields = ", ".join(f"{path}.{name}" for name in item)
            raise InputError(f"is a struct; specify one of its fields as `variable`: {fields}")
        if not isinstance(item, np.ndarray) or item.dtype.kind not in "iufc":
            raise InputError(f"must hold only numbers, not {item!r:.80}")
    if not leaves:
        raise InputError("is empty")
    if len({*map(len, leaves)}) > 1:
        raise InputError("has arrays at different depths of its cells; save it as one array")
    if not isinstance(value, list):
        return value
    shape = tuple((np.max(list(leaves), axis=0) + 1).tolist())
    shape = (len(value), *shape[1:])
    check_shape(shape)
    cells = np.empty(shape, object)
    cells.fill(np.empty((0, 0)))
    for index, item in leaves.items():
        cells[index] = item
    return cells


def _leaves(value: Any, index: tuple[int, ...]) -> Iterator[tuple[tuple[int, ...], Any]]:
    if isinstance(value, list):
        for position, item in enumerate(value):
            yield from _leaves(item, (*index, position))
    elif not _is_empty(value):
        yield index, value


def _is_empty(value: Any) -> bool:
    return isinstance(value, np.ndarray) and not value.size
