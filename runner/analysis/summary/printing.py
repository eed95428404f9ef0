"""Summaries and the answers to queries, on standard output."""

import logging
import shutil
import sys
from collections.abc import Sequence

import pyarrow as pa

from ...store.views import Results
from ..formats.latex import as_latex
from ..formats.markdown import as_markdown
from ..formats.numbers import label
from ..formats.records import plain_rows, write_csv, write_excel_csv, write_json
from ..formats.table import Column, Section, Table
from ..formats.text import as_text
from ..statistics.aggregation import Aggregate
from ..statistics.units import check_unit
from .frame import aggregate_results, summary_frame
from .tables import summary_section

_RECORD_WRITERS = {"csv": write_csv, "excel-csv": write_excel_csv, "json": write_json}
_PIPED_WIDTH = 120
_QUERY_DIGITS = 7
_log = logging.getLogger(__name__)


def print_summary(results: Results) -> None:
    """The default summary: by sweep point and solver, and then in words."""
    print_aggregates(aggregate_results(results))


def print_aggregates(
    aggregates: Sequence[Aggregate], form: str = "table", unit: str | None = None
) -> None:
    if not aggregates:
        _log.warning("there are no results to summarise")
    if form in _RECORD_WRITERS:
        frame = summary_frame(aggregates, unit)
        print_rows(pa.Table.from_pandas(frame, preserve_index=False).to_reader(), form)
    elif aggregates:
        check_unit([each.study for each in aggregates], unit)
        print_sections([summary_section(each, unit) for each in aggregates], form)


def print_rows(batches: pa.RecordBatchReader, form: str = "table") -> None:
    if form in _RECORD_WRITERS:
        _RECORD_WRITERS[form](batches, sys.stdout)
        return
    rows = list(plain_rows(batches))
    columns = [
        Column(
            field.name,
            [label(row[index], _QUERY_DIGITS) for row in rows],
            numeric=all(isinstance(row[index], int | float | None) for row in rows),
        )
        for index, field in enumerate(batches.schema)
    ]
    # For grep and its kin, a piped row stays one line.
    width = _terminal_width() if sys.stdout.isatty() else sys.maxsize
    print_sections([Section([Table(columns, keys=1)])], form, width)


def print_sections(sections: Sequence[Section], form: str, width: int | None = None) -> None:
    markup = {"markdown": as_markdown, "latex": as_latex}
    text = (
        markup[form](sections) if form in markup else as_text(sections, width or _terminal_width())
    )
    try:
        print(text)
    except UnicodeEncodeError:
        text = text.replace(" ± ", "+/-").replace("µ", "u")
        print(text.encode("ascii", "backslashreplace").decode())


def _terminal_width() -> int:
    return shutil.get_terminal_size((_PIPED_WIDTH, 0)).columns
