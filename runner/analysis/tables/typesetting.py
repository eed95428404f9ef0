"""A grid as text: readable units, digits that line up, and both ends of a proven range."""

import io
import math
from dataclasses import replace

import numpy as np
import pyarrow as pa

from ....channel.arrays import Floats
from ....inputs.units import unit_of
from ....solvers.core.tolerances import SMALLEST_GAP
from ..formats.latex import as_column_tabular
from ..formats.markdown import as_markdown
from ..formats.numbers import MISSING, decimals, label, number, rounded
from ..formats.records import write_csv
from ..formats.table import Column, Section, Table
from ..formats.units import PER_CENT, Unit
from ..formats.words import sentence_case, value_text, words
from ..statistics.estimates import larger_is_better
from ..statistics.measures import DISTANCES
from ..statistics.naming import measure_words
from ..statistics.units import fitting_unit
from .grid import Grid, Panel

_KEY_DIGITS = 4
_MOST_DECIMALS = 5
_WIDEST_RATIO = 1000
"""Of entries that can share their decimal places."""


def encode_grid(grid: Grid, kind: str) -> bytes:
    """The content of a .tex, .md or .csv file."""
    if kind == "csv":
        write_csv(as_records(grid), stream := io.StringIO())
        return stream.getvalue().encode()
    if kind == "md":
        return f"{as_markdown([as_section(grid)])}\n".encode()
    text = as_column_tabular(as_section(grid).tables, grid.spec.width_in, math=grid.spec.math)
    return f"{text}\n".encode()


def as_records(grid: Grid) -> pa.RecordBatchReader:
    frame = grid.frame()
    names = [" ".join(map(value_text, c)) if isinstance(c, tuple) else value_text(c) for c in frame]
    keys = [
        pa.array(frame.index.get_level_values(at).tolist(), from_pandas=True)
        for at in range(len(grid.keys))
    ]
    return pa.table([*keys, *frame.to_numpy().T], [*grid.keys, *names]).to_reader()


def as_section(grid: Grid) -> Section:
    keys = [_key_column(grid, key) for key in grid.keys]
    tables = [_table(grid, panel, keys) for panel in grid.panels]
    if grid.spec.across:
        return Section([_side_by_side(tables)])
    return Section([_as_rows(tables)] if len(tables) > 1 and not keys else tables)


def _side_by_side(tables: list[Table]) -> Table:
    """The measures as columns, under what ran across. One without any entry is left out."""
    keys, count = tables[0].keys, len(tables[0].columns)
    columns = [
        replace(own, header=table.title, group=own.header if count > keys + 1 else "")
        for at in range(keys, count)
        for table in tables
        if set((own := table.columns[at]).cells) != {MISSING}
    ]
    return Table([*tables[0].columns[:keys], *columns], keys, notes=_all_notes(tables))


def _as_rows(tables: list[Table]) -> Table:
    """Tables of one row each, named by their titles."""
    columns = [
        Column(
            alike[0].header,
            [column.cells[0] for column in alike],
            marked=[row for row, column in enumerate(alike) if column.marked],
        )
        for alike in zip(*(table.columns for table in tables), strict=True)
    ]
    titles = Column("", [table.title for table in tables], numeric=False)
    return Table([titles, *columns], 1, notes=_all_notes(tables))


def _all_notes(tables: list[Table]) -> list[str]:
    return list(dict.fromkeys(note for table in tables for note in table.notes))


def _key_column(grid: Grid, key: str) -> Column:
    values = [row.values[key] for row in grid.rows]
    texts = [value_text(value) for value in values]
    short = [
        label(value, _KEY_DIGITS) if isinstance(value, float) and abs(value) < 1 else text
        for value, text in zip(values, texts, strict=True)
    ]
    shown = short if len(set(short)) == len(set(texts)) else texts
    cells = [grid.spec.names.get(text, cell) for text, cell in zip(texts, shown, strict=True)]
    header = sentence_case(words(key).removeprefix("number of "))
    return Column(header, cells, not any(isinstance(v, str) for v in values), unit_of(key) or "")


def _table(grid: Grid, panel: Panel, keys: list[Column]) -> Table:
    spec, measure = grid.spec, panel.measure
    unit = panel.unit or _readable_unit(grid, panel)
    value, least, ci_low, ci_high = (unit.convert(each) for each in panel.estimates[:4])
    is_range = measure.name in DISTANCES
    if is_range or measure.is_share:  # What is smaller is a rounding error.
        value, least = (
            np.where(np.abs(each) < 100 * SMALLEST_GAP, 0.0, each) for each in (value, least)
        )
    places = _places(
        value, spec.digits, per_cell=not (is_range or measure.is_share or unit.decibels)
    )
    if not (is_range or unit is PER_CENT or spec.ci) and not (value % 1 > 0).any():
        places = 0

    def shown(entry: float) -> str:
        if places is None or not math.isfinite(entry):
            return number(entry, spec.digits)
        return f"{round(entry, places) + 0.0:.{places}f}"

    def printed(entry: float) -> float:
        return float(shown(entry)) if math.isfinite(entry) else math.nan

    def cell(at: tuple[int, int]) -> str:
        text = shown(value[at])
        if is_range and places is not None and not value[at] - least[at] <= 10.0**-places:
            if math.isnan(least[at]):
                return MISSING
            low = shown(rounded(least[at], places, up=False))
            text = (
                f"≥{low}"
                if text == MISSING
                else f"{low}–{shown(rounded(value[at], places, up=True))}"
            )
        margin = np.fmax(ci_high[at] - value[at], least[at] - ci_low[at])
        return f"{text} ± {shown(margin)}" if spec.ci and math.isfinite(margin) else text

    best = _best(grid, panel, np.vectorize(printed)(value))
    columns = [
        Column(
            series.label,
            [cell((row, at)) for row in range(len(grid.rows))],
            marked=set(np.flatnonzero(best[:, at]).tolist()),
        )
        for at, series in enumerate(grid.columns)
    ]
    has_ranges = any("–" in text for column in columns for text in column.cells)
    notes = [
        panel.basis,
        "A range spans all that the best bounds leave open." * has_ranges,
        "± is the margin of the 95% confidence interval." * spec.ci,
        *grid.pooling,
    ]
    return Table([*keys, *columns], len(keys), _title(grid, panel, unit), [*filter(None, notes)])


def _title(grid: Grid, panel: Panel, unit: Unit) -> str:
    spec, is_single = grid.spec, np.nanmax(panel.estimates.rows) == 1
    statistic = None if is_single and panel.statistic == "mean" else panel.statistic
    usual = sentence_case(measure_words(grid.study, panel.measure, statistic))
    title = spec.names.get(panel.name, usual) + f" ({unit.name})" * bool(unit.name)
    if (across := spec.columns) and across != "solver" and grid.keys and not spec.across:
        title += f", by {words(across)}" + f" ({unit_of(across)})" * bool(unit_of(across))
    return title


def _readable_unit(grid: Grid, panel: Panel) -> Unit:
    if panel.measure.is_share:
        return PER_CENT
    return fitting_unit(panel.measure.si_unit(grid.study.unit), panel.estimates.value)


def _places(values: Floats, digits: int, *, per_cell: bool) -> int | None:
    """The decimals that all entries share, or None if each needs its own."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not sizes.size:
        return 1
    places = decimals(sizes.max(), digits)
    if not per_cell:
        return min(places, max(_MOST_DECIMALS, digits))
    places = max(places, decimals(sizes.min(), min(digits, 2)))
    return (
        None
        if sizes.max() > _WIDEST_RATIO * sizes.min() or places > _MOST_DECIMALS + digits - 3
        else places
    )


def _best(grid: Grid, panel: Panel, printed: Floats) -> np.ndarray:
    """Entries that print alike are equally good."""
    asked, only = grid.spec.best, grid.spec.best_of
    if not asked or (only and panel.name not in only):
        return np.zeros(printed.shape, bool)
    larger = asked == "max"
    if asked is True:
        larger = panel.statistic == "wins" or larger_is_better(grid.study, panel.measure)
    axis = 0 if "solver" in grid.keys and len(grid.keys) == 1 else 1
    return printed == (np.fmax if larger else np.fmin).reduce(printed, axis=axis, keepdims=True)
