"""The matrix of numbers in a CSV file, without its titles, headers, id columns and empty rows.

Text marks a header or an id column. Numbers that could be either labels or data are never decided
here: the user is asked for `header_rows` or `id_columns`.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from pydantic import NonNegativeInt

from .cells import Cell, DecimalMark, Row, split_rows
from .data_file import DataFile
from .errors import InputError
from .limits import MAX_ITEMS, MAX_TABLE_BYTES, check_shape, check_size
from .parameters import Parameters
from .text import decode

_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|avg|median|min|max|std):?", re.I)


class TableLayout(Parameters):
    """What a CSV file may leave open. Each is found from the file where that is certain."""

    header_rows: NonNegativeInt | None = None
    """CSV only: the rows of titles and headers above the numbers, not counting empty ones."""
    id_columns: NonNegativeInt | None = None
    """CSV only: the columns of names or ids to the left of the numbers."""
    decimal: DecimalMark | None = None
    """CSV only: the decimal mark, `point` or `comma`."""


@dataclass(frozen=True)
class Table:
    values: np.ndarray
    """row × column, real or complex, with NaN for a blank."""
    row_ids: tuple[str, ...] | None
    column_ids: tuple[str, ...] | None
    lines: tuple[int, ...]
    first_column: int

    def where(self, row: int, column: int) -> str:
        """The place of a value as an editor or a spreadsheet counts it."""
        return f"line {self.lines[row]}, column {self.first_column + column + 1}"


def read_table(file: DataFile, layout: TableLayout, blanks_are_data: bool = False) -> Table:
    """With `blanks_are_data`, a table without labels keeps its empty rows and columns."""
    check_size(len(file.content), MAX_TABLE_BYTES)
    if file.content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("is a workbook; save the sheet as CSV")
    every_row = split_rows(decode(file.content), layout.decimal)
    rows = [row for row in every_row if any(row.texts)]
    if not any(_is_number(cell) for row in rows for cell in row.cells):
        raise InputError("holds no numbers")
    left, width = _extent(rows)
    if len(every_row) * width > MAX_ITEMS:
        raise InputError(f"holds more than {MAX_ITEMS:,} cells; save it as .npy or .mat")
    rows = [_cut(row, left, width) for row in rows]
    while _is_note(rows[-1]) and not (blanks_are_data and len(rows[-1].texts) == width):
        rows.pop()

    top = _count_header_rows(rows) if layout.header_rows is None else layout.header_rows
    body = rows[top:]
    header = max(rows[:top], key=_filled, default=None)
    if header is not None and _filled(header) < max(map(_filled, body), default=0) / 2:
        header = None
    ids = _count_id_columns(header, body) if layout.id_columns is None else layout.id_columns
    if blanks_are_data and header is None and not ids and body:
        first_line = rows[top - 1].line if top else 0
        body = [row for row in every_row if first_line < row.line]
        left, width = 0, max(len(row.texts) for row in body)
    if not body or ids >= width - left:
        raise InputError("has no numbers beside its headers and ids")
    return _table(header, body, ids, left, width - left)


def _table(header: Row | None, body: list[Row], ids: int, left: int, width: int) -> Table:
    check_shape((len(body), width - ids))
    for row in body:
        if ids and _SUMMARY.fullmatch(row.texts[0]):
            raise InputError(f"line {row.line}: {row.texts[0]!r} is no measurement; delete the row")
        for column, cell in enumerate(row.cells[ids:], start=left + ids + 1):
            if isinstance(cell, str):
                raise InputError(f"line {row.line}, column {column}: {cell[:40]!r} is not a number")
        if len(row.cells) < width:
            raise InputError(
                f"line {row.line} ends after {left + len(row.cells)} columns, "
                f"and another has {left + width}"
            )
    values = np.array([[np.nan if c is None else c for c in row.cells[ids:]] for row in body])
    # R and others leave out the header's cell above the ids.
    column_ids = tuple(header.texts[ids - width :]) if header else None
    row_ids = tuple(row.texts[ids - 1] for row in body) if ids else None
    return Table(values, row_ids, column_ids, tuple(row.line for row in body), left + ids)


def _extent(rows: list[Row]) -> tuple[int, int]:
    """The first column in use and the end of the last. Titles and notes do not count."""
    used = [[i for i, text in enumerate(row.texts) if text] for row in rows if not _is_note(row)]
    return min(columns[0] for columns in used), max(columns[-1] for columns in used) + 1


def _cut(row: Row, left: int, width: int) -> Row:
    if _is_note(row) and not any(row.texts[left:width]):
        return Row(row.line, ["…"], ["…"])
    return Row(row.line, row.texts[left:width], row.cells[left:width])


def _count_header_rows(rows: list[Row]) -> int:
    top = 0
    for index, row in enumerate(rows[:-1]):
        if _is_heading(row) or _is_numbered_header(row, rows[index + 1 :]):
            top = index + 1
        elif not (isinstance(row.cells[0], str) and _filled(row) == 2 < _filled(rows[-1])):
            break  # Unless it is a line such as "power, 0", which a header may still follow.
    first, *rest = rows[top:]
    if not any(map(_filled_beyond_one, rows[:top])) and rest:
        labels = first.cells[isinstance(first.cells[0], str) :]
        if _may_be_labels(labels, [cell for row in rest for cell in row.cells[1:]]):
            raise InputError(
                f"line {first.line} may be a header or data; "
                f"set `header_rows: {top + 1}` if it is a header, or `header_rows: {top}`"
            )
    return top


def _is_heading(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell is not None]
    texts = sum(isinstance(cell, str) for cell in cells)
    return texts == len(cells) or (
        not any(map(_is_number, row.cells[-1:] + row.cells[2:])) and (texts > 1)
    )


def _is_numbered_header(row: Row, below: list[Row]) -> bool:
    """Numbers that name the columns, beside a corner that is unlike the ids below it."""
    corner, *labels = row.cells
    unlike = corner is None or (isinstance(corner, str) and _is_number(below[-1].cells[0]))
    return unlike and below[-1].cells[0] is not None and _are_labels(labels)


def _count_id_columns(header: Row | None, body: list[Row]) -> int:
    last_texts = Counter(
        max((i + 1 for i, cell in enumerate(row.cells) if isinstance(cell, str)), default=0)
        for row in body
    )
    width = max((len(row.cells) for row in body), default=0)
    ids = min(last_texts, key=lambda count: (-last_texts[count], count), default=0)
    if ids >= width:  # Text all along the rows is a mistake in the numbers, and named later.
        return 0
    while ids < width - 1:
        column = [row.cells[ids] for row in body if ids < len(row.cells)]
        if header is not None and _names_ids(header, ids, width, column):
            ids += 1
            continue
        others = [cell for row in body for cell in row.cells[ids + 1 :]]
        if _may_be_labels(column, others):
            raise InputError(
                f"column {ids + 1} may hold ids or data; "
                f"set `id_columns: {ids + 1}` if it holds ids, or `id_columns: {ids}`"
            )
        break
    return ids


def _names_ids(header: Row, index: int, width: int, column: list[Cell]) -> bool:
    """Whether this column holds labels, under a name unlike the one that all others share."""
    names = [""] * (width - len(header.texts)) + header.texts
    own, *others = (re.sub(r"[-+0-9.,]+", "0", name) for name in names[index:])
    if index == 0 and not own:
        return None not in column
    is_label = _are_labels(column) or bool(re.search(r"(?i)\b(id|index)\b|_id\b", own))
    return is_label and len(others) > 1 and len(set(others)) == 1 and own != others[0]


def _may_be_labels(cells: Sequence[Cell], others: Sequence[Cell]) -> bool:
    """Whether these numbers count up, or look like labels where the others do not."""
    if len(cells) < 2 or not _are_labels(cells):
        return False
    counts_up = all(b == a + 1 for a, b in pairwise(c for c in cells if isinstance(c, float)))
    return counts_up or not all(_is_index(cell) for cell in others if cell is not None)


def _are_labels(cells: Sequence[Cell]) -> bool:
    """Distinct whole numbers from 0, or evenly rising ones such as frequencies and times."""
    numbers = [cell for cell in cells if isinstance(cell, float) and np.isfinite(cell)]
    if not cells or len(set(numbers)) < len(cells):
        return False
    if all(map(_is_index, numbers)):
        return True
    steps = np.diff(numbers)
    return len(numbers) > 3 and steps[0] > 0 and np.allclose(steps, steps[0], atol=0)


def _is_index(cell: Cell) -> bool:
    return isinstance(cell, float) and cell >= 0 and cell.is_integer()


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, float | complex)


def _is_note(row: Row) -> bool:
    return _filled(row) == 1 and any(isinstance(cell, str) for cell in row.cells)


def _filled(row: Row) -> int:
    return sum(map(bool, row.texts))


def _filled_beyond_one(row: Row) -> bool:
    return _filled(row) > 2
