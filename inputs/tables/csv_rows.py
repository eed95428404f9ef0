"""The cells of a CSV file, whatever its separator and its decimal mark."""

import csv
import io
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


def read_rows(file: DataFile, decimal: DecimalMark | None = None) -> list[Row]:
    """The rows of a file, without empty lines and those that start with `#` or `%`."""
    check_size(len(file.content), MAX_TABLE_BYTES)
    if file.content.startswith(_WORKBOOK_SIGNATURES):
        raise InputError("is a workbook; save the sheet as CSV")
    text = decode(file.content)
    declared = _DECLARED_SEPARATOR.match(text)
    separator = declared[1] if declared else _find_separator(text)
    if text.count("\n") > MAX_TABLE_LINES:
        raise InputError(f"has more than {MAX_TABLE_LINES:,} lines; save it as .npy or .mat")
    check_cell_count(text.count(separator))
    lines = [(line, texts) for line, texts in _split(text, separator) if line > bool(declared)]
    comma = (decimal or _find_decimal_mark(lines, separator)) == "comma"
    rows = [Row(line, texts, [_value(cell, comma) for cell in texts]) for line, texts in lines]
    if not any(is_number(cell) for row in rows for cell in row.cells):
        raise InputError("holds no numbers")
    return rows


def _find_separator(text: str) -> str:
    """The first that most lines have. A comma comes late, since it may be a decimal mark."""
    lines = text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    lines = [line for line in lines if re.search("[0-9]", line) and not _is_comment(line)]
    for separator in _SEPARATORS:
        if lines and separator in lines[-1] and sum(separator in line for line in lines) > 1:
            return separator
    counts = {s: sum(s in line for line in lines) for s in _SEPARATORS}
    return next((s for s, count in counts.items() if count and 2 * count >= len(lines)), " ")


def _is_comment(line: str) -> bool:
    return re.match(r"\s*(%|#(?!N/A|DIV|VALUE|REF|NUM|NAME|\s*[,;\t]))", line) is not None


def _split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    lines = ("\n" if _is_comment(line) else line for line in io.StringIO(text))
    if separator == " ":
        lines = (line.strip() for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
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
