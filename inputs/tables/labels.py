"""Telling the labels of a table from its data.

Text marks a header or an id column. Numbers that could be either labels or data are never decided
here: the user is asked for `header_rows` or `id_columns`.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from ..errors import InputError
from .csv_rows import Entry, Row, is_number

_ID_NAME = re.compile(r"(?i)(.*[\s_])?(id|index|no\.?|nr\.?|#)|unnamed: 0")
_LEAST_EVEN_STEPS = 3


def count_header_rows(rows: list[Row]) -> int:
    """How many of these rows, none of them empty, are titles and headers."""
    last = next(row for row in reversed(rows) if not row.is_note)
    top = 0
    for index, row in enumerate(rows):
        # Below the header, a name beside blanks is a row of data like the other named ones.
        named = isinstance(last.cells[0], str) and not any(row.cells[1:])
        if row is last or (named and find_header(rows[:top], len(last.cells))):
            break
        if _is_heading(row) or _is_numbered_header(row, last):
            top = index + 1
        elif not (isinstance(row.cells[0], str) and row.filled == 2 < last.filled):
            break  # A line such as "power, 0" goes by, since a header may still follow it.
    first, *rest = rows[top:]
    if find_header(rows[:top], len(last.cells)) is None:
        corner = first.cells[0]
        labels = first.cells[not is_number(corner) :]
        below = (cell for row in rest for cell in row.cells[1:])
        has_corner = corner is None and last.cells[0] is not None and _are_labels(labels)
        if rest and (has_corner or _may_be_labels(labels, below)):
            raise InputError(
                f"line {first.line} may be a header or data; "
                f"set `header_rows: {top + 1}` if it is a header, or `header_rows: {top}`"
            )
    return top


def find_header(rows: list[Row], width: int) -> Row | None:
    """The row that names the columns, among titles and rows of units."""
    wide = [row for row in rows if row.filled >= width - 1 and (width == 1 or not row.is_note)]
    return max(wide, key=lambda row: len(set(row.texts[1:])), default=None)


def count_id_columns(header: Row | None, body: list[Row]) -> int:
    """How many columns at the left hold names or ids."""
    width = max(len(row.cells) for row in body)
    ends_of_text = Counter(
        max((i + 1 for i, cell in enumerate(row.cells) if isinstance(cell, str)), default=0)
        for row in body
    )
    ids = min(ends_of_text, key=lambda end: (-ends_of_text[end], end))
    if ids == width:  # Text all along the rows is a mistake in the numbers, which is named later.
        return 0
    padding = [""] * (width - len(header.texts)) if header else []
    names = padding + header.texts if header else []
    patterns = [*padding, *map(_pattern, header.cells)] if header else []
    while ids < width - 1:
        column = [row.cells[ids] for row in body if ids < len(row.cells)]
        stands_out = bool(patterns) and patterns[ids] not in patterns[ids + 1 :]
        if stands_out and _are_ids(column, names[ids], patterns[ids + 1 :]):
            ids += 1
            continue
        rest = (cell for row in body for cell in row.cells[ids + 1 :])
        if (stands_out and all(map(_is_index, column))) or _may_be_labels(column, rest):
            raise InputError(
                f"column {ids + 1} may hold ids or data; set `id_columns: {ids + 1}` if it holds "
                f"ids, or `id_columns: {ids}`; for a list of values, set `variable` and `index`"
            )
        break
    _refuse_odd_column(names[ids:], patterns[ids:], ids)
    return ids


def _pattern(name: Entry) -> str:
    """What ch11 and ch12 have in common."""
    return "0" if is_number(name) else re.sub(r"[-+0-9.,]*[0-9]", "0", str(name or ""))


def _refuse_odd_column(names: list[str], patterns: list[str], ids: int) -> None:
    """Among numbered columns, one such as `mean` or `node` is hardly a measurement."""
    for usual, count in Counter(patterns).most_common(1):
        if max(len(patterns) / 2, 1) < count < len(patterns):
            odd = next(name for name, p in zip(names, patterns, strict=True) if p != usual)
            raise InputError(
                f"the column {odd!r} is named unlike the rest; delete it, count it among the "
                f"`id_columns` at the left, or set `id_columns: {ids}` if it is data"
            )


def _is_heading(row: Row) -> bool:
    """Text without a single number, so that a typo in the first row of data does not hide it."""
    return any(isinstance(cell, str) for cell in row.cells) and not any(map(is_number, row.cells))


def _is_numbered_header(row: Row, last: Row) -> bool:
    """Numbers that name the columns, beside a corner that is unlike the ids below it."""
    corner, *labels = row.cells
    if corner is None:  # A bare matrix of whole losses with a blank diagonal starts so too.
        return last.cells[0] is not None and _may_be_labels(labels, last.cells[1:])
    return isinstance(corner, str) and is_number(last.cells[0]) and _are_labels(labels)


def _are_ids(column: list[Entry], name: str, other_names: list[str]) -> bool:
    """Whether a column with a name of its own surely holds ids."""
    if not name or _ID_NAME.fullmatch(name):
        return None not in column
    labels = _are_labels(column) or all(map(_is_index, column))
    return labels and len(set(other_names)) == 1 < len(other_names)


def _may_be_labels(cells: Sequence[Entry], others: Iterable[Entry]) -> bool:
    """Whether these numbers count up, or look like labels where the others do not."""
    if len(cells) < 2 or not _are_labels(cells):
        return False
    counts_up = (np.diff(np.array(cells)) == 1).all()
    return counts_up or not all(_is_index(cell) for cell in others if is_number(cell))


def _are_labels(cells: Sequence[Entry]) -> bool:
    """Distinct whole numbers from 0, or evenly rising ones such as frequencies and times."""
    numbers = [cell for cell in cells if isinstance(cell, float) and np.isfinite(cell)]
    if not cells or len(set(numbers)) < len(cells):
        return False
    if all(map(_is_index, numbers)):
        return True
    steps = np.diff(numbers)
    return len(steps) >= _LEAST_EVEN_STEPS and steps[0] > 0 and np.allclose(steps, steps[0], atol=0)


def _is_index(cell: Entry) -> bool:
    return isinstance(cell, float) and cell >= 0 and cell.is_integer()
