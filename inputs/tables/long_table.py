"""CSV with one value in each row, beside the columns that say where it belongs."""

import numpy as np

from ..data_file import DataFile
from ..errors import InputError, match_name, plain_name
from ..limits import check_shape
from .csv_rows import Row, is_number, read_sheet
from .table import Table, TableLayout, lines_left_out


def read_long_table(
    file: DataFile, layout: TableLayout, variable: str, index: tuple[str, ...]
) -> Table:
    """The column `variable` as an array with an axis for each column of `index`.

    Ids that are all numbers go in rising order, and others in the order in which they appear. A
    combination that no row has is blank.
    """
    names = [*index, variable]
    if len(set(names)) < len(names):
        raise InputError("`variable` and `index` must name different columns")
    sheet = read_sheet(file, layout.decimal)
    rows = [row for row in sheet.rows if row.filled]
    header, (*keys, column) = _find_header(rows, names)
    body = [row for row in rows if row.line > header.line and not row.is_note]
    if not body:
        raise InputError(f"has no rows below the header on line {header.line}")
    for row in body:
        if len(row.cells) <= max(*keys, column) or not all(row.texts[key] for key in keys):
            raise InputError(f"line {row.line} lacks one of {', '.join(names)}")
        row.check_number(column)

    ids, positions = zip(*(_axis(body, key) for key in keys), strict=True)
    shape = tuple(map(len, ids))
    check_shape(shape)
    numbers = np.array([np.nan if (cell := row.cells[column]) is None else cell for row in body])
    lines: dict[tuple[int, ...], int] = {}
    for row, place in zip(body, zip(*positions, strict=True), strict=True):
        if lines.setdefault(place, row.line) != row.line:
            raise InputError(
                f"line {row.line} has the same {', '.join(index)} as line {lines[place]}"
            )
    values = np.full(shape, np.nan, numbers.dtype)
    values[positions] = numbers

    def where(place: tuple[int, ...]) -> str:
        named = ", ".join(f"{index[axis]} {ids[axis][i]}" for axis, i in enumerate(place))
        return f"line {lines[place]}" if place in lines else named

    unused = [
        repr(name) for at, name in enumerate(header.texts) if name and at not in (*keys, column)
    ]
    left_out = lines_left_out(sheet, header, body) + [f"the column {name}" for name in unused]
    return Table(values, ids, where, tuple(left_out))


def _find_header(rows: list[Row], names: list[str]) -> tuple[Row, list[int]]:
    """The row with these names, and the column of each."""
    wanted = {plain_name(name) for name in names}
    headings = [row for row in rows if not any(map(is_number, row.cells))] or rows[:1]
    header = max(
        headings, key=lambda row: (len(wanted & {*map(plain_name, row.texts)}), row.filled)
    )
    found = [match_name("column", name, header.texts) for name in names]
    if twice := [name for name in found if header.texts.count(name) > 1]:
        raise InputError(f"line {header.line}: duplicate column {twice[0]!r}")
    return header, [header.texts.index(name) for name in found]


def _axis(body: list[Row], column: int) -> tuple[tuple[str, ...], list[int]]:
    """The distinct ids in a column, and the position among them of each row's."""
    numeric = all(isinstance(row.cells[column], float) for row in body)
    keys: list = [row.cells[column] if numeric else row.texts[column] for row in body]
    spelling = {key: row.texts[column] for key, row in zip(keys, body, strict=True)}
    order = {key: place for place, key in enumerate(sorted(spelling) if numeric else spelling)}
    return tuple(spelling[key] for key in order), [order[key] for key in keys]
