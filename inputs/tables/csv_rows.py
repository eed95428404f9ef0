"""The cells of a CSV file, whatever its separator and its decimal mark."""

import csv
import re
import reprlib
from collections.abc import Iterator
from typing import Literal, NamedTuple

from ..data_file import DataFile
from ..errors import InputError
from ..limits import MAX_ITEMS, MAX_TABLE_BYTES, MAX_TABLE_LINES, check_size
from ..text import decode

Entry = float | complex | str | None
"""A number, text, or None for a blank."""

DecimalMark = Literal["point", "comma"]

_SEPARATORS = ";\t,|"
_SAMPLE_LINES = 200
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_COMMENT = re.compile(r"\s*(%|#(?!N/A|DIV|VALUE|REF|NUM|NAME|\s*[,;\t]))")
_NUMBER_SIGN = re.compile(r"#[0-9]+([,;\t|]| +[-+−0-9])")
_STARTS_WITH_NUMBER = re.compile(r'[\s"]*[-+−(.]*[0-9]')
_SPACED_NUMBER = re.compile(r"[-+−]?[0-9]+(,[0-9]+)?([eE][-+]?[0-9]+)?")
_BLANKS = {"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "–", "—"}
_COMPLEX = re.compile(r"\(?([-+0-9.e ]*[0-9.])[ij]\)?")
_RULE = re.compile(r"[-–—=]*")
_WITH_COMMA = re.compile(r"[-+−(]?[0-9]*,[0-9][-+0-9,eEij)]*")
_WITH_POINT = re.compile(r"[-+−(]?[0-9]*\.[0-9][-+0-9.eEij)]*")
_MAYBE_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2},[0-9]{3}")


class Row(NamedTuple):
    line: int
    texts: list[str]
    cells: list[Entry]

    @property
    def filled(self) -> int:
        return sum(map(bool, self.texts))

    @property
    def is_note(self) -> bool:
        """Whether it holds one text and nothing else, as a title or a footnote does."""
        return self.filled == 1 and any(isinstance(cell, str) for cell in self.cells)

    def check_number(self, column: int, columns_cut: int = 0) -> None:
        if isinstance(cell := self.cells[column], str):
            place = f"line {self.line}, column {columns_cut + column + 1}"
            raise InputError(f"{place}: {reprlib.repr(cell)} is not a number")


def is_number(cell: Entry) -> bool:
    return isinstance(cell, float | complex)


def check_cell_count(count: int) -> None:
    if count > MAX_ITEMS:
        raise InputError(f"holds more than {MAX_ITEMS:,} cells; save it as .npy or .mat")


class Sheet(NamedTuple):
    rows: list[Row]
    """Without empty lines and comments."""
    comments: list[int]
    """The lines that start with `#` or `%`."""


def read_sheet(file: DataFile, decimal: DecimalMark | None = None) -> Sheet:
    check_size(len(file.content), MAX_TABLE_BYTES)
    if file.content.startswith(_WORKBOOK_SIGNATURES):
        raise InputError("is a workbook; save the sheet as CSV")
    text = decode(file.content)
    if text.count("\n") > MAX_TABLE_LINES:
        raise InputError(f"has more than {MAX_TABLE_LINES:,} lines; save it as .npy or .mat")
    declared = _DECLARED_SEPARATOR.match(text)
    lines = text.split("\n")
    comments = _comments(lines)
    for line in comments + [1] * bool(declared):
        lines[line - 1] = ""
    separator = declared[1] if declared else _find_separator(lines, decimal)
    check_cell_count(text.count(separator))
    split = list(_split(lines, separator))
    comma = (decimal or _find_decimal_mark(split, separator)) == "comma"
    rows = [Row(line, texts, [_value(cell, comma) for cell in texts]) for line, texts in split]
    if not any(is_number(cell) for row in rows for cell in row.cells):
        spoilt = next((cell for cell in rows[-1].texts[::-1] if cell), "") if rows else ""
        raise InputError(
            "holds no numbers" + f"; its last cell is {reprlib.repr(spoilt)}" * bool(spoilt)
        )
    return Sheet(rows, comments)


def _comments(lines: list[str]) -> list[int]:
    """Where no row starts with a number, `#1` is a name, and not a row that was struck out."""
    named = not any(map(_STARTS_WITH_NUMBER.match, lines))
    return [
        number
        for number, line in enumerate(lines, 1)
        if _COMMENT.match(line) and not (named and _NUMBER_SIGN.match(line))
    ]


def _find_separator(lines: list[str], decimal: DecimalMark | None) -> str:
    """The first that most lines have. A comma comes late, since it may be a decimal mark."""
    lines = [line for line in lines[:_SAMPLE_LINES] if re.search("[0-9]", line)]
    separators = (
        _SEPARATORS.replace(",", "") if _commas_are_decimal(lines, decimal) else _SEPARATORS
    )
    counts = {s: sum(s in line for line in lines) for s in separators}
    likely = (s for s, count in counts.items() if count > 1 and s in lines[-1])
    possible = (s for s, count in counts.items() if count and 2 * count >= len(lines))
    return next(likely, None) or next(possible, " ")


def _commas_are_decimal(lines: list[str], decimal: DecimalMark | None) -> bool:
    """As in `4,25  5,25`. A lone `4,25` is two numbers, unless the user says otherwise."""
    least = 1 if decimal == "comma" else 2

    def is_spaced(words: list[str]) -> bool:
        others = [word for word in words if not _SPACED_NUMBER.fullmatch(word)]
        return len(words) - len(others) >= least and "," not in "".join(others)

    spaced = [is_spaced(line.split()) for line in lines if "," in line]
    return 2 * sum(spaced) >= len(spaced) and any(spaced)


def _split(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    ended = (f"{line.strip() if separator == ' ' else line}\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
    try:
        for texts in filter(None, reader):
            texts = [cell.strip() for cell in texts]
            if all(_RULE.fullmatch(cell) for cell in texts):
                texts = [""] * len(texts)
            if texts != [""]:
                yield reader.line_num, texts
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: invalid CSV: {error}") from None


def _find_decimal_mark(lines: list[tuple[int, list[str]]], separator: str) -> DecimalMark:
    cells = [(line, cell) for line, texts in lines for cell in texts if "," in cell]
    commas = [(line, cell) for line, cell in cells if _WITH_COMMA.fullmatch(cell)]
    if not commas:
        return "point"
    line, cell = commas[0]
    mixed = any(_WITH_POINT.fullmatch(cell) for _, texts in lines for cell in texts)
    if mixed or (separator != ";" and all(_MAYBE_THOUSANDS.fullmatch(c) for _, c in commas)):
        raise InputError(
            f"line {line}: the comma in {cell!r} may mark decimals or thousands; save the file "
            "without thousands separators and with one decimal mark, or set `decimal: comma`"
        )
    return "comma"


def _value(text: str, decimal_comma: bool) -> Entry:
    number = text.lower()
    if number in _BLANKS:
        return None
    if "_" in number or (decimal_comma and "." in number):
        return text
    number = number.replace(",", "." if decimal_comma else ",").replace("\N{MINUS SIGN}", "-")
    try:
        # MATLAB writes 1+2i, Python (1+2j).
        if imaginary := _COMPLEX.fullmatch(number):
            return complex(imaginary[1].replace(" ", "") + "j")
        return float(number)
    except ValueError:
        return text
