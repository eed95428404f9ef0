"""The cells of a CSV file, whatever its separator and its decimal mark."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from .errors import InputError
from .limits import MAX_AXIS_LENGTH, MAX_ITEMS

Cell = float | complex | str | None
"""A number, text, or None for a blank."""

DecimalMark = Literal["point", "comma"]

_SEPARATORS = ";\t,|"
_SAMPLE_LINES = 200
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_BLANKS = {"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "–", "—"}
_WITH_COMMA = re.compile(r"[-+−(]?[0-9]*,[0-9][-+0-9,eEij)]*")
_WITH_POINT = re.compile(r"[-+−(]?[0-9]*\.[0-9][-+0-9.eEij)]*")
_MAYBE_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2},[0-9]{3}")


class Row(NamedTuple):
    line: int
    texts: list[str]
    cells: list[Cell]


def split_rows(text: str, decimal: DecimalMark | None = None) -> list[Row]:
    """The rows of the text, without empty lines and those that start with `#` or `%`."""
    declared = _DECLARED_SEPARATOR.match(text)
    separator = declared[1] if declared else _find_separator(text)
    if text.count(separator) + text.count("\n") > MAX_ITEMS:
        raise InputError(f"holds more than {MAX_ITEMS:,} cells; save it as .npy or .mat")
    lines = [(line, texts) for line, texts in _split(text, separator) if line > bool(declared)]
    comma = (decimal or _find_decimal_mark(lines, separator)) == "comma"
    return [Row(line, texts, [_value(cell, comma) for cell in texts]) for line, texts in lines]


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
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=False)
    try:
        for count, texts in enumerate(filter(None, reader)):
            if count > 10 * MAX_AXIS_LENGTH:
                raise InputError(f"has more than {count - 1:,} rows; save it as .npy or .mat")
            if len(texts) > 1 or texts[0].strip():
                yield reader.line_num, [cell.strip() for cell in texts]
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


def _value(text: str, decimal_comma: bool) -> Cell:
    number = text.lower()
    if number in _BLANKS:
        return None
    if "_" in number or (decimal_comma and "." in number):
        return text
    number = number.replace(",", "." if decimal_comma else ",").replace("\N{MINUS SIGN}", "-")
    try:
        return float(number)
    except ValueError:
        pass
    try:
        # MATLAB writes 1+2i, Python (1+2j). A bare i or j is a name.
        return complex(re.sub(r"i(\)?)$", r"j\1", number.replace(" ", ""))) if number[1:] else text
    except ValueError:
        return text
