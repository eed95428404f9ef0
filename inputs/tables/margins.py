"""The notes to the right of a table's numbers, and the footnotes and summaries below them.

What may as well be data is never decided here: the user is asked for `note_columns` or
`footer_rows`.
"""

import re
import reprlib

import numpy as np

from ..errors import InputError
from .csv_rows import Row, is_number
from .labels import is_caption, is_like_names, pattern

_SUMMARY = re.compile(r"(?i)(.*[\W_])?(totals?|mean|average|avg|median)([\W_].*)?")
_LAST_SUMMARY = re.compile(r"(?i)(sum|min|max|std|minimum|maximum)\W*([(\[].*)?")
_SPOILT_NUMBER = re.compile(r"(?i)[0-9#]|inf")
_SUMMARY_ROUNDING = 0.01
"""Of a column's range."""


def count_note_columns(rows: list[Row], width: int) -> int:
    """How many columns at the right hold words beside the numbers."""
    measured = [row for row in rows if any(map(is_number, row.cells))]
    above = [row for row in rows if row.line < measured[0].line and len(row.cells) >= width]
    header = max(above, key=lambda row: len(set(row.texts)), default=None)
    for notes, column in enumerate(reversed(range(width))):
        filled = [
            row for row in measured if column < len(row.cells) and row.cells[column] is not None
        ]
        words = [row.texts[column] for row in filled]
        if not words or any(map(_SPOILT_NUMBER.search, words)):
            return notes
        if header and _heads_numbers(header, column, words):
            raise InputError(
                f"line {filled[0].line}, column {column + 1}: {reprlib.repr(words[0])} is not a "
                f"number; make it a blank, or set `note_columns: {notes + 1}` if "
                f"{header.texts[column]!r} holds no measurements"
            )
    return 0


def _heads_numbers(header: Row, column: int, words: list[str]) -> bool:
    """Whether the header leaves open that the words stand for lost measurements."""
    name, others = header.texts[column], [pattern(cell) for cell in header.cells[1:column]]
    if not name or is_caption(name) or name in words:
        return False
    if any("0" in other for other in others):
        return pattern(header.cells[column]) in others
    return len(set(words)) == 1 < len(words)


def count_footer_rows(header: Row | None, body: list[Row], ids: int) -> int:
    """How many rows at the end are footnotes. A name beside blanks is a row of data."""
    measured = [row for row in body if not row.is_note]
    names = [row.texts[0] for row in measured if ids and isinstance(row.cells[0], str)]
    end = body.index(measured[-1]) + 1
    for row in body[end:]:
        text, is_whole = row.texts[0], len(row.cells) == len(measured[-1].cells)
        has_column = bool(names) and header is not None and text in header.texts[1:]
        if not (has_column or is_like_names(text, names)):
            break
        if not (has_column or (is_whole and row.line == body[end - 1].line + 1)):
            raise _footer_or_data(row, "a footnote", len(body) - end)
        end += 1
    for at, row in enumerate(body[:end]):
        is_last = at == end - 1
        for text in row.texts[:ids]:
            if _SUMMARY.fullmatch(text) or (is_last and _LAST_SUMMARY.fullmatch(text)):
                raise _footer_or_data(row, "a summary", len(body) - at)
    if _sums_up(body[:end], ids):
        raise _footer_or_data(body[end - 1], "a summary", len(body) - end + 1)
    return len(body) - end


def _footer_or_data(row: Row, kind: str, rows_from_end: int) -> InputError:
    return InputError(
        f"line {row.line}: {reprlib.repr(row.texts[0])} may be {kind} or data; set `footer_rows: "
        f"{rows_from_end}` to leave out the rows from there on, or a smaller number if it is data"
    )


def _sums_up(body: list[Row], ids: int) -> bool:
    """Whether the last row is the mean of the others in every column, whatever it is called."""
    cells = [row.cells[ids:] for row in body]
    if len(cells) < 3 or len({*map(len, cells)}) > 1 or len(cells[0]) < 2:
        return False
    values = np.array([[c if isinstance(c, float) else np.nan for c in row] for row in cells])
    if not np.isfinite(values).all():
        return False
    above, last = values[:-1], values[-1]
    allowed = _SUMMARY_ROUNDING * np.ptp(above, axis=0)
    is_mean = (np.abs(last - above.mean(axis=0)) <= allowed).all()
    # Whole numbers over a few columns meet their mean by chance.
    return bool(is_mean and allowed.all() and (last.size > 3 or (last % 1).any()))
