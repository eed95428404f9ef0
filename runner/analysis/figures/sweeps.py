"""A statistic of a measure against a swept key, as lines or as bars."""

from dataclasses import replace

import numpy as np

from ....channel.arrays import Floats, Ints
from ....inputs.errors import InputError
from ...spec.exhibits import FigureSpec
from ..formats.units import Unit
from ..formats.words import sentence_case, words
from ..statistics.cells import Cells, varying_keys
from ..statistics.estimates import COUNTS, is_count, optimum_range
from ..statistics.measures import DISTANCES, Measure
from ..statistics.naming import measure_words
from ..statistics.studies import Study
from .axes import key_axis, measure_axis, measure_unit
from .chart import Axis, Chart, Line, NothingToDraw, Region
from .looks import of_measure, styled_series

_VISIBLE = 0.01
"""The share of the vertical range from which the two ends of a range are both shown."""
_SMALLEST_SHARE_IN_VIEW = 1e-4


def sweep_key(study: Study, spec: FigureSpec) -> str:
    return spec.x or next((key for key in varying_keys(study) if key not in spec.lines), "solver")


def sweep_chart(study: Study, spec: FigureSpec) -> Chart:
    key, measures = sweep_key(study, spec), [study.measure(name) for name in spec.measures]
    measure, cells = measures[0], Cells(study, [key, *spec.lines], paired=spec.paired)
    if len({(each.si_unit(study.unit), each.is_share) for each in measures}) > 1:
        raise InputError(f"{' and '.join(spec.measures)} differ in their units", ("y",))
    counts = is_count(measure, spec.statistic)
    unit = Unit("") if counts else measure_unit(study, measure, spec.unit)
    x_axis, x = key_axis(cells.labels, key, spec)
    styled = styled_series(study, cells.labels, spec, by_solver=key != "solver")
    members = [each.members[x[each.members].argsort(kind="stable")] for each, _ in styled]

    lines, estimates = [], [cells.estimate(each, spec.statistic) for each in measures]
    for number, (name, each) in enumerate(zip(spec.measures, measures, strict=True)):
        found = bounds = estimates[number]
        if each.name == "objective":  # A solver that has none anywhere may still have a bound.
            bounds = cells.estimate(Measure(study.bound_column), spec.statistic)
        for (series, look), own in zip(styled, members, strict=True):
            shown = found if np.isfinite(found.value[own]).any() else bounds
            y, least, low, high = (unit.convert(values[own]) for values in shown[:4])
            label = series.label + " (bound)" * (shown is not found)
            if len(measures) > 1:
                parts = (label, spec.names.get(name, measure_words(study, each)))
                label, look = ", ".join(filter(None, parts)), of_measure(look, number, name, spec)
            if np.isfinite(y).any():
                lines.append(Line(label, x[own], y, look, (low, high) if spec.ci else None, least))
    if not lines:
        raise NothingToDraw(measure.key)

    y = np.concatenate([line.y for line in lines])
    y_axis = measure_axis(study, measure, unit, y, spec.statistic)
    y_axis = replace(y_axis, per_cent=False, log=False) if counts else y_axis
    visible = _VISIBLE * max(np.nanmax(y) - np.nanmin(y), 0.1 * np.nanmax(np.abs(y)))
    is_range = measure.name in DISTANCES and any(
        (each.y - each.least > visible).any() for each in lines if each.least is not None
    )
    lines = lines if is_range else [replace(line, least=None) for line in lines]
    has_optimum = measure.name == "objective" and spec.statistic not in COUNTS
    optima = _optima(cells, spec, unit, x, members, visible) if has_optimum else []
    notes = [
        cells.basis(measure, spec.statistic, estimates[0]),
        "Markers show the most that the distance can be, and thick bars the least." * is_range,
        "The optimum is proven to lie in the outlined band." * bool(optima),
        "With 95% confidence intervals."
        * any(each.band is not None and np.isfinite(each.band[1]).any() for each in lines),
    ]
    is_bar = spec.kind == "bar"
    return Chart(
        "bars" if is_bar else "points" if x_axis.categories else "lines",
        x_axis,
        _with_limits(
            y_axis, lines, from_zero=is_bar or measure.is_share or measure.name == "distance_db"
        ),
        lines,
        sentence_case(f"{measure_words(study, measure, spec.statistic)} against {words(key)}"),
        " ".join(filter(None, notes)),
        optima,
    )


def _optima(
    cells: Cells, spec: FigureSpec, unit: Unit, x: Floats, members: list[Ints], visible: float
) -> list[Region]:
    """Solvers that are compared on the same instances share one."""
    low, high = map(unit.convert, optimum_range(cells.study, cells.pairing, spec.statistic))
    regions = {np.array([x[own], low[own], high[own]]).tobytes(): own for own in members}
    wanted = (high - low > visible).any() if spec.optimum is None else spec.optimum
    known = (own for own in regions.values() if np.isfinite(high[own] - low[own]).any())
    return [Region(x[own], low[own], high[own]) for own in known] if wanted else []


def _with_limits(axis: Axis, lines: list[Line], *, from_zero: bool) -> Axis:
    values = np.concatenate([line.y for line in lines])
    lows, highs = np.concatenate([line.band or (line.y, line.y) for line in lines], axis=1)
    if axis.log:
        bottom = np.nanmin([*values, *lows[lows > 0]]) / 2 if (lows <= 0).any() else None
    elif (np.isnan(lows) & np.isfinite(highs)).any():  # In decibels, an interval that reaches 0 W.
        bottom = np.nanmin([*values, *lows]) - 3
    elif (values < 0).any():
        bottom = None
    elif from_zero:
        top = max(np.nanmax([*values, *highs]), _SMALLEST_SHARE_IN_VIEW * axis.per_cent)
        return replace(axis, limits=(0.0, 1.05 * top or None))
    else:
        bottom = 0.0 if (lows < 0).any() else None
    return replace(axis, limits=(bottom, None))
