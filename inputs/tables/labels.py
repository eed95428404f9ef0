"""The headers above a table's numbers, and the ids to their left.

Text marks a label. Numbers that could be either labels or data are never decided here: the user is
asked for `header_rows` or `id_columns`.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise

import numpy as np

from ..errors import InputError
from .csv_rows import Entry, Row, is_number

_ID_NAME = re.compile(r"(?i)(.*[\s_])?(id|index|no\.?|nr\.?|#)|unnamed: 0")
_CAPTION = re.compile(
    r"(?i)(users?|ue|nodes?|names?|id|channels?|freq\w*|f|time|units?|notes?|remarks?|comments?"
    r"|[kmg]?hz)(\W*[(\[].*|[ _/][kmg]?hz)?|.*\\.*"
)
_LEAST_EVEN_STEPS = 3
_SPARE_LETTERS = 3


def is_caption(text: str) -> bool:
    """Whether a text says what its row or column holds, as `user` and `tx\\rx` do."""
    return _CAPTION.fullmatch(text) is not None


def is_like_names(text: str, names: Collection[str]) -> bool:
    """Whether a text could be one more of these names, as `C` is of `A` and `B`."""
    return (
        any(map(str.isalnum, text))
        and not is_caption(text)
        and any(
            len(text.split()) <= len(name.split())
            and len(text) <= len(name) + _SPARE_LETTERS
            and text.count(":") <= name.count(":")
            for name in names
        )
    )


def pattern(name: Entry) -> str:
    """What ch11 and ch12 have in common."""
    return "0" if is_number(name) else re.sub(r"[-+0-9.,]*[0-9]", "0", str(name or ""))


def count_header_rows(rows: list[Row]) -> int:
    """How many of these rows, none of them empty, are titles and headers."""
    last = next(row for row in reversed(rows) if not row.is_note)
    names, width = [last.texts[0]] if isinstance(last.cells[0], str) else [], len(last.cells)
    top = 0
    for index, row in enumerate(rows):
        # Below the header, a name beside blanks, or beside "lost", is a row of data.
        is_lost = len(set(row.texts[1:])) == 1 and is_like_names(row.texts[0], names)
        unmeasured = is_lost or (names and not any(row.cells[1:]))
        if row is last or (unmeasured and find_header(rows[:top], width)):
            break
        if _is_heading(row) or _is_numbered_header(row, last):
            top = index + 1
        elif not (isinstance(row.cells[0], str) and row.filled == 2 < last.filled):
            break  # A line such as "power, 0" goes by, since a header may still follow it.
    if find_header(rows[:top], width) is None:
        above = rows[top - 1]
        if top and len(above.cells) == width and is_like_names(above.texts[0], names):
            raise _header_or_data(above, top - 1)
        if _may_be_header(rows[top], [row for row in rows[top + 1 :] if not row.is_note]):
            raise _header_or_data(rows[top], top)
    return top


def find_header(rows: list[Row], width: int) -> Row | None:
    """The row that names the columns, among titles and rows of units."""
    wide = [row for row in rows if row.filled >= width - 1 and (width == 1 or not row.is_note)]
    return max(wide, key=lambda row: len(set(row.texts[1:])), default=None)


def count_id_columns(header: Row | None, body: list[Row]) -> int:
    """How many columns at the left hold names or ids."""
    width = max(len(row.cells) for row in body)
    padding = [""] * (width - len(header.texts)) if header else []
    names = padding + header.texts if header else []
    patterns = [*padding, *map(pattern, header.cells)] if header else []
    ends_of_text = Counter(map(_end_of_names, body))
    named = min(ends_of_text, key=lambda end: (-ends_of_text[end], end))
    for ids in range(width - 1):
        column = [row.cells[ids] for row in body if ids < len(row.cells)]
        stands_out = bool(patterns) and patterns[ids] not in patterns[ids + 1 :]
        if ids < named:
            # A word among the measurements makes no id of its column, nor of those before it.
            is_measured = ids > 0 and bool(patterns) and patterns[ids] == patterns[-1]
            if is_measured or not (stands_out or all(map(_is_id, filter(None, column)))):
                return ids
        elif not (stands_out and _are_ids(column, names[ids], patterns[ids + 1 :])):
            rest = (cell for row in body for cell in row.cells[ids + 1 :])
            if (stands_out and all(map(_is_index, column))) or _may_be_labels(column, rest):
                raise InputError(
                    f"column {ids + 1} may hold ids or data; set `id_columns: {ids + 1}` if it "
                    f"holds ids, or `id_columns: {ids}`; for a list of values, set `variable` and "
                    "`index`"
                )
            _refuse_odd_column(names[ids:], patterns[ids:], ids)
            return ids
    return width - 1


def _header_or_data(row: Row, above: int) -> InputError:
    return InputError(
        f"line {row.line} may be a header or data; "
        f"set `header_rows: {above + 1}` if it is a header, or `header_rows: {above}`"
    )


def _end_of_names(row: Row) -> int:
    """How many cells there are up to the last text that still has a number to its right."""
    numbers = [at for at, cell in enumerate(row.cells) if is_number(cell)]
    before = row.cells[: numbers[-1]] if numbers else row.cells[:1]
    return max((at + 1 for at, cell in enumerate(before) if isinstance(cell, str)), default=0)


def _refuse_odd_column(names: list[str], patterns: list[str], ids: int) -> None:
    """Among numbered columns, one such as `mean` or `node` is hardly a measurement."""
    for usual, count in Counter(patterns).most_common(1):
        if max(len(patterns) / 2, 1) < count < len(patterns):
            odd = next(name for name, p in zip(names, patterns, strict=True) if p != usual)
            raise InputError(
                f"the column {odd!r} is named unlike the rest; count it among the `id_columns` at "
                f"the left or the `note_columns` at the right, or set `id_columns: {ids}` if it is "
                "data"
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


def _may_be_header(first: Row, rest: list[Row]) -> bool:
    """Whether a first row of numbers may name the columns, as frequencies or times do."""
    if not rest:
        return False
    corner = first.cells[0]
    labels = first.cells[not is_number(corner) :]
    below = [cell for row in rest for cell in row.cells[1:] if isinstance(cell, float)]
    has_ids = rest[-1].cells[0] is not None
    if (corner is None and has_ids and _are_labels(labels)) or _may_be_labels(labels, below):
        return True
    if is_caption(first.texts[0]):
        return True
    values = [cell for cell in labels if isinstance(cell, float) and cell >= 0]
    if len(values) < max(len(labels), 2) or any(b <= a for a, b in pairwise(values)) or not below:
        return False
    # They rise, and either they or the corner beside them stand apart from all that is below.
    gap = max(values[0] - max(below), min(below) - values[-1])
    spread = max(values[-1] - values[0], max(below) - min(below))
    own, *ids = (re.sub(r"^\w$", "A", pattern(row.cells[0])) for row in (first, *rest))
    odd_corner = not is_number(corner) and len(set(ids)) == 1 < len(ids) and own not in ids
    return max(below) < 0 or (gap > spread and len(values) > 2) or (odd_corner and has_ids)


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


def _is_id(cell: Entry) -> bool:
    return isinstance(cell, str) or _is_index(cell)


def _is_index(cell: Entry) -> bool:
    return isinstance(cell, float) and cell >= 0 and cell.is_integer()
