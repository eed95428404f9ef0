"""Figures of means against each swept key."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ....channel.arrays import Bools, Floats
from ..formats.numbers import label
from ..formats.units import Unit
from ..statistics.aggregation import Aggregate, Statistics, aggregate
from .chart import Axis, Chart, Line, Panel, sentence_case, spans_decades
from .curves import Curve, as_percent, curves

_MOST_LINES = 6
_MOST_PANELS = 6
_UNSET = "null"
_SMALLEST_VIEW_PERCENT = 0.01


def sweep_charts(full: Aggregate, unit: Unit) -> Iterator[Chart]:
    counts = {str(key): len(values.unique()) for key, values in full.labels.items()}
    all_points_shown = False
    for key in sorted((key for key in counts if counts[key] > 1), key=lambda key: -counts[key]):
        # Keys that follow from this one, as paired values do, need no lines of their own.
        variety = full.labels.groupby(key, observed=True, dropna=False).nunique(dropna=False).max()
        others = [str(other) for other, count in variety.items() if count > 1]
        if others and len(full.labels[others].drop_duplicates()) > _MOST_PANELS:
            shown, others, note = aggregate(full.study, [key]), [], _pooling(others)
        else:
            shown, note = full, ""
        slices = _slices(shown.labels.loc[:, others])
        for curve in curves(shown, unit, brief=all_points_shown):
            if chart := _chart(shown, key, slices, curve, note):
                yield chart
        all_points_shown |= shown is full


def _pooling(keys: list[str]) -> str:
    return f" All values of {' and '.join(keys)} are pooled; --where picks one."


def _chart(
    shown: Aggregate, key: str, slices: dict[str, Bools], curve: Curve, note: str
) -> Chart | None:
    x_axis, x = _positions(key, shown.labels.loc[:, key])
    statistics = shown.statistics
    columns = {solver: _column(shown, solver, curve) for solver in shown.study.solvers}
    panels = []
    for title, in_slice in slices.items():
        lines = []
        for hue, (solver, column) in enumerate(columns.items()):
            cells = np.flatnonzero(in_slice & (statistics["solver"] == solver))
            cells = cells[np.argsort(x[cells])]
            if column and cells.size:
                lines.append(_line(shown.take(cells).statistics, x[cells], curve, column, hue))
        panels += [Panel(lines, title)] if lines else []
    if not panels:
        return None
    return Chart(
        f"{curve.name}-by-{key}",
        f"{sentence_case(curve.title)} against {key}",
        curve.caption + note,
        x_axis,
        _y_axis(curve, [line for panel in panels for line in panel.lines]),
        _merged(panels, dashed=not x_axis.categories) if len(panels) > 1 else panels,
    )


def _merged(panels: list[Panel], *, dashed: bool) -> list[Panel]:
    """One panel for all, if its lines can still be told apart."""
    lines = [
        (line, index, panel.title) for index, panel in enumerate(panels) for line in panel.lines
    ]
    if len({line.label for line, _, _ in lines}) == 1:
        merged = [replace(line, label=title, hue=index, dash=index) for line, index, title in lines]
        return [Panel(merged, lines[0][0].label)]
    if dashed and len(lines) <= _MOST_LINES:
        return [Panel([replace(line, dash=index, variant=title) for line, index, title in lines])]
    return panels


def _column(shown: Aggregate, solver: str, curve: Curve) -> str | None:
    """What to draw for a solver. One that has no objective anywhere may still have a bound."""
    own = shown.take(np.flatnonzero(shown.statistics["solver"] == solver)).statistics
    if curve.column == "missed_share" and not 0 < own["missed"].sum() < own["solvable"].sum():
        return None
    if curve.column == "infeasible_share" and not own["infeasible"].any():
        return None
    choices = [curve.column, *([shown.study.bound_column] if curve.column == "objective" else [])]
    return next((name for name in choices if np.isfinite(curve.convert(own[name])).any()), None)


def _line(cells: Statistics, x: Floats, curve: Curve, column: str, hue: int) -> Line:
    name = cells["solver"][0] + ("" if column == curve.column else " (bound)")
    low, high = (curve.convert(cells[end.replace(curve.column, column)]) for end in curve.band)
    floor = curve.convert(cells[curve.floor]) if curve.floor else None
    return Line(name, x, curve.convert(cells[column]), hue, hue, (low, high), floor)


def _y_axis(curve: Curve, lines: list[Line]) -> Axis:
    means = np.concatenate([line.y for line in lines])
    lows, highs = np.concatenate([line.band for line in lines if line.band], axis=1)
    log = curve.log_from_decades is not None and spans_decades(means, curve.log_from_decades)
    bottom = None
    if curve.convert is as_percent:
        top = max(np.nanmax([*means, *highs]), _SMALLEST_VIEW_PERCENT)
        return Axis(curve.y_label, limits=(-0.04 * top, 1.04 * top))
    if log and (lows <= 0).any():
        bottom = np.nanmin([*means, *lows[lows > 0]]) / 2
    elif (np.isnan(lows) & np.isfinite(highs)).any():  # In decibels, an interval that reaches 0 W.
        bottom = np.nanmin([*means, *lows]) - 3
    elif (lows < 0).any() and not (means < 0).any() and curve.log_from_decades:
        bottom = 0.0
    return Axis(curve.y_label, log, limits=(bottom, None))


def _positions(key: str, values: pd.Series) -> tuple[Axis, Floats]:
    categories = values.cat.categories
    if categories.dtype.kind in "if" and not values.hasnans:
        x = values.astype(np.float64).to_numpy()
        # Evenly spaced values belong on a linear axis, however small the first.
        uneven = np.median(np.unique(x)) < (x.min() + x.max()) / 4
        return Axis(key, log=spans_decades(x) and bool(uneven)), x
    names = [_UNSET] * values.hasnans + list(map(label, categories))
    return Axis(key, categories=names), values.cat.codes.to_numpy(np.float64) + values.hasnans


def _slices(labels: pd.DataFrame) -> dict[str, Bools]:
    """The cells at each combination of the other keys, by its name."""
    names = np.array([point_name(labels, cell) for cell in range(len(labels))])
    return {str(name): names == name for name in dict.fromkeys(names)}


def point_name(labels: pd.DataFrame, position: int) -> str:
    values = {key: column.array[position] for key, column in labels.items()}
    texts = {key: label(value) if pd.notna(value) else _UNSET for key, value in values.items()}
    return ", ".join(text if key == "case" else f"{key} = {text}" for key, text in texts.items())
