"""Rows as CSV or JSON at full precision, written as they come."""

import csv
import datetime
import decimal
import io
import json
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any, TextIO

import pyarrow as pa

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[+-]?\d+(\.\d*)?([eE][+-]?\d+)?")


def plain_rows(batches: pa.RecordBatchReader) -> Iterator[list[Any]]:
    """Rows of the values that JSON has. NaN and infinity become None."""
    for batch in batches:
        for row in zip(*(column.to_pylist() for column in batch.columns), strict=True):
            yield [_plain(value) for value in row]


def write_json(batches: pa.RecordBatchReader, stream: TextIO) -> None:
    names = _distinct(batches.schema.names)
    separator = "["
    for row in plain_rows(batches):
        stream.write(f"{separator}\n  {json.dumps(dict(zip(names, row, strict=True)))}")
        separator = ","
    stream.write("[]\n" if separator == "[" else "\n]\n")


def write_csv(batches: pa.RecordBatchReader, stream: TextIO) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_field, batches.schema.names))
    writer.writerows(map(_field, row) for row in plain_rows(batches))


def write_excel_csv(batches: pa.RecordBatchReader, stream: TextIO) -> None:
    """In UTF-8 with a byte-order mark, without which Excel assumes the system's code page."""
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(encoding="utf-8")
    stream.write("\N{BYTE ORDER MARK}")
    write_csv(batches, stream)


def _plain(value: Any) -> Any:
    match value:
        case float():
            return value if math.isfinite(value) else None
        case None | int() | str():
            return value
        case decimal.Decimal():  # DuckDB's sums of integers, and its literals such as 0.5.
            return int(value) if value.as_tuple().exponent == 0 else float(value)
        case datetime.date() | datetime.time():
            return value.isoformat()
        case Mapping():
            return {key: _plain(item) for key, item in value.items()}
        case list() | tuple():
            return [_plain(item) for item in value]
        case _:
            return str(value)


def _field(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets the apostrophe that marks it as text."""
    if isinstance(value, list | dict | bool):
        return json.dumps(value)
    if isinstance(value, str) and _FORMULA.match(value) and not _NUMBER.fullmatch(value):
        return f"'{value}"
    return value


def _distinct(names: list[str]) -> list[str]:
    """A record would keep only the last of two columns of one name."""
    distinct: list[str] = []
    for name in names:
        while name in distinct:
            name += "_"
        distinct.append(name)
    return distinct
