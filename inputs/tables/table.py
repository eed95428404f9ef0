"""The matrix of numbers in a CSV file, without its titles, headers, id columns and empty rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
from pydantic import NonNegativeInt

from ..data_file import DataFile
from ..errors import InputError
from ..limits import check_shape
from ..parameters import Parameters, later_key
from .csv_rows import DecimalMark, Row, Sheet, check_cell_count, read_sheet
from .labels import count_header_rows, count_id_columns, find_header
from .margins import count_footer_rows, count_note_columns

_MOST_RUNS_LISTED = 6


class TableLayout(Parameters):
    """What a CSV file may leave open. Each is found from the file where that is certain."""

    header_rows: NonNegativeInt | None = None
    """CSV only: the rows of titles and headers above the numbers, not counting empty ones."""
    id_columns: NonNegativeInt | None = None
    """CSV only: the columns of names or ids to the left of the numbers."""
    footer_rows: NonNegativeInt | None = later_key()
    """CSV only: the rows of summaries and footnotes below the numbers, not counting empty ones."""
    note_columns: NonNegativeInt | None = later_key()
    """CSV only: the columns of names, remarks or summaries to the right of the numbers."""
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
    left_out: tuple[str, ...] = ()
    """Every part of the file that is not among the values, in words."""
    notes: tuple[tuple[str, ...], ...] = ()
    """The columns to the right of the values."""


def read_table(file: DataFile, layout: TableLayout, blanks_are_data: bool = False) -> Table:
    """With `blanks_are_data`, a table without labels keeps its empty rows and columns."""
    sheet = read_sheet(file, layout.decimal)
    rows = [row for row in sheet.rows if row.filled]
    used = [[i for i, text in enumerate(row.texts) if text] for row in rows if not row.is_note]
    left, end = min(at[0] for at in used), max(at[-1] for at in used) + 1
    check_cell_count(len(sheet.rows) * end)
    notes = count_note_columns(rows, end) if layout.note_columns is None else layout.note_columns
    right = max(end - notes, left)
    rows = [row for row in (_cut(row, left, right) for row in rows) if row.filled]
    rows = rows[: max(len(rows) - (layout.footer_rows or 0), 0)]
    if all(row.is_note for row in rows):
        raise InputError("has no numbers within its `footer_rows` and `note_columns`")

    top = count_header_rows(rows) if layout.header_rows is None else layout.header_rows
    header, body = find_header(rows[:top], right - left), rows[top:]
    measured = [row for row in body if not row.is_note]
    if not measured:
        raise InputError("has no numbers below its headers")
    ids = count_id_columns(header, measured) if layout.id_columns is None else layout.id_columns
    if layout.footer_rows is None:
        body = body[: len(body) - count_footer_rows(header, body, ids)]
    if blanks_are_data and header is None and not ids:
        first = rows[top - 1].line + 1 if top else 1
        last = body[-1].line if layout.footer_rows else sheet.rows[-1].line
        body = [row for row in sheet.rows if first <= row.line <= last and not row.is_note]
        left, right = 0, right if notes else max(len(row.texts) for row in body)
        body = [_cut(row, left, right) for row in body]
    if ids >= right - left:
        raise InputError("has no numbers beside its ids")

    left_out = lines_left_out(sheet, header, body)
    left_out += _places("the ids in column", range(left + 1, left + ids + 1))
    left_out += _places("the notes in column", range(right + 1, end + 1))
    widest = max(len(row.cells) for row in sheet.rows if row.line >= body[0].line)
    left_out += _places(
        "the empty column", [*range(1, left + 1), *range(max(end, right) + 1, widest + 1)]
    )
    texts = {row.line: row.texts for row in sheet.rows}
    beside = [
        tuple("".join(texts[row.line][at : at + 1]) for row in body) for at in range(right, end)
    ]
    table = _table(header, body, ids, left, right - left)
    return replace(table, left_out=tuple(left_out), notes=tuple(beside))


def lines_left_out(sheet: Sheet, header: Row | None, body: list[Row]) -> list[str]:
    kept = {row.line for row in (header, *body) if row}
    others = [row for row in sheet.rows if row.line not in kept]
    return [
        *_places("the header on line", [header.line] if header else []),
        *_places("the text on line", [row.line for row in others if row.filled]),
        *_places("the empty cells on line", [row.line for row in others if not row.filled]),
        *_places("the comments on line", sheet.comments),
    ]


def _places(what: str, numbers: Sequence[int]) -> list[str]:
    """As in "the text on lines 1 to 3, 9"; nothing for no numbers."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda at: at[1] - at[0])]
    texts = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    listed = ", ".join(texts[:_MOST_RUNS_LISTED] + ["..."] * (len(texts) > _MOST_RUNS_LISTED))
    return [f"{what}{'s' * (len(numbers) > 1)} {listed}"] if numbers else []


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
