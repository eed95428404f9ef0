"""The matrix of numbers in a CSV file, without its titles, headers, id columns and empty rows."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from pydantic import NonNegativeInt

from ..data_file import DataFile
from ..errors import InputError
from ..limits import check_shape
from ..parameters import Parameters
from .csv_rows import DecimalMark, Row, check_cell_count, is_number, read_rows
from .labels import count_header_rows, count_id_columns, find_header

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
    """Real or complex, with NaN for a blank."""
    ids: tuple[tuple[str, ...] | None, ...]
    """The labels along each axis, where the file has them."""
    where: Callable[[tuple[int, ...]], str]
    """The place of a value, as an editor or a spreadsheet counts it."""


def read_table(file: DataFile, layout: TableLayout, blanks_are_data: bool = False) -> Table:
    """With `blanks_are_data`, a table without labels keeps its empty rows and columns."""
    every_row = read_rows(file, layout.decimal)
    rows = [row for row in every_row if row.filled]
    used = [[i for i, text in enumerate(row.texts) if text] for row in rows if not row.is_note]
    left, right = min(at[0] for at in used), max(at[-1] for at in used) + 1
    check_cell_count(len(every_row) * right)
    while _holds_remarks(rows, right - 1):
        right -= 1
    rows = [row for row in (_cut(row, left, right) for row in rows) if row.filled]

    if _SUMMARY.fullmatch(rows[-1].texts[0]):
        raise InputError(
            f"line {rows[-1].line}: {rows[-1].texts[0]!r} is no measurement; delete it"
        )

    top = count_header_rows(rows) if layout.header_rows is None else layout.header_rows
    header, body = find_header(rows[:top], right - left), rows[top:]
    measured = [row for row in body if not row.is_note]
    if not measured:
        raise InputError("has no numbers below its headers")
    ids = count_id_columns(header, measured) if layout.id_columns is None else layout.id_columns
    # A last row with a name and nothing else is a footnote, unless the rows have names.
    named = ids and isinstance(measured[-1].cells[0], str) and blanks_are_data
    while body[-1].is_note and not (named and len(body) <= right - left - ids):
        body.pop()
    if blanks_are_data and header is None and not ids:
        start = rows[top - 1].line if top else 0
        body = [row for row in every_row if row.line > start and not row.is_note]
        left, right = 0, max(len(row.texts) for row in body)
    if ids >= right - left:
        raise InputError("has no numbers beside its ids")
    return _table(header, body, ids, left, right - left)


def _holds_remarks(rows: list[Row], column: int) -> bool:
    """Whether this column has words beside the numbers, and nothing like a spoilt number."""
    rows = [row for row in rows if column < len(row.cells) and any(map(is_number, row.cells))]
    texts = [row.texts[column] for row in rows if row.cells[column] is not None]
    return bool(texts) and not any(re.search("(?i)[0-9#]|inf", text) for text in texts)


def _cut(row: Row, left: int, right: int) -> Row:
    """The row without the empty margins. A note may stand anywhere, and is moved to the start."""
    if row.is_note and not any(row.texts[left:right]):
        return Row(row.line, [max(row.texts)], [max(row.texts)])
    return Row(row.line, row.texts[left:right], row.cells[left:right])


def _table(header: Row | None, body: list[Row], ids: int, left: int, width: int) -> Table:
    check_shape((len(body), width - ids))
    for row in body:
        for column in range(ids, len(row.cells)):
            row.check_number(column, left)
        if len(row.cells) < width:
            raise InputError(
                f"line {row.line} ends after {left + len(row.cells)} columns, "
                f"and another has {left + width}"
            )
    values = np.array([[np.nan if c is None else c for c in row.cells[ids:]] for row in body])
    row_ids = tuple(row.texts[ids - 1] for row in body) if ids else None
    # Counted from the end, since R leaves out the header's cell above the ids.
    column_ids = tuple(header.texts[ids - width :]) if header else None
    if column_ids and len(column_ids) < width - ids:
        column_ids = None
    lines = [row.line for row in body]
    return Table(
        values,
        (row_ids, column_ids),
        lambda at: f"line {lines[at[0]]}, column {left + ids + at[1] + 1}",
    )
