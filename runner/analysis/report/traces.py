"""Figures of the bounds on one instance, against time and against iterations."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ....channel.arrays import Floats
from ....solvers.core.result import Sense
from ...store.views import Results, quote_name
from ..formats.units import Unit, readable_unit
from ..rows.stored_row import Row, describe_instance
from ..statistics.optimum import INSTANCE_KEY
from ..statistics.studies import Study
from .chart import Axis, Chart, Line, Panel, spans_decades

_CANDIDATES = 100
_FAR_OFF = 2.0
"""A bound this many times off the final ones is left outside the view."""


def traced_rows(results: Results, study: Study) -> list[Row]:
    """The rows of the instance with the longest traces, among the solved ones that took longest."""
    answered = study.rows[["objective", study.bound_column]].notna().any(axis="columns")
    solves = study.rows.loc[answered, ["seconds", "instance_key"]].fillna(0.0)
    slowest = solves.nlargest(_CANDIDATES, ["seconds", "instance_key"])["instance_key"].tolist()
    query = f"""
        SELECT {", ".join(map(quote_name, results.columns))} FROM selected
        WHERE job = ? AND list_contains(?::UBIGINT[], {INSTANCE_KEY})
        ORDER BY sum(len(trace)) OVER (PARTITION BY instance_id) DESC, instance_id, solver
        LIMIT {len(study.solvers)}
    """
    rows = results.sql.sql(query, params=[study.job, slowest]).to_arrow_table().to_pylist()
    own = {row["solver"]: row for row in rows if row["instance_id"] == rows[0]["instance_id"]}
    return [own[solver] for solver in study.solvers if solver in own]


def trace_charts(results: Results, study: Study, rows: list[Row], unit: Unit) -> Iterator[Chart]:
    longest_s = max((row["seconds"] or 0.0 for row in rows), default=0.0)
    clock = readable_unit("s", min(longest_s, 1.0))
    for field, name, x_label, x_size in (
        ("seconds", "time", clock.caption("time"), clock.size),
        ("iteration", "iteration", "iteration, or node of a tree search", 1.0),
    ):
        lines = [
            replace(line, x=line.x / x_size)
            for row in rows
            for line in _lines(study, row, field, unit)
        ]
        if not lines or not max(line.x[-1] for line in lines) > 0:
            continue
        x = Axis(x_label, log=spans_decades(np.concatenate([line.x for line in lines])))
        caption = (
            "The best solution and the proven bound of each solver on "
            f"{describe_instance(results, rows[0])}. Among the slowest instances, it has the "
            "longest traces."
        )
        y = Axis(unit.caption(study.quantity), limits=_view(lines, unit))
        title = f"Bounds against {name}"
        yield Chart(f"bounds-by-{name}", title, caption, x, y, [Panel(lines)], steps=True)


def _lines(study: Study, row: Row, field: str, unit: Unit) -> Iterator[Line]:
    trace: list[dict[str, Any]] = row["trace"] or []
    own = "upper_bound" if study.sense is Sense.MINIMISE else "lower_bound"
    for dash, side in enumerate((own, study.bound_column)):
        points = [(point[field], point[side]) for point in trace if point[side] is not None]
        # The bound of 0 that many solvers start with says nothing, and would set both scales.
        points = [point for point in points[:-1] if point[1]] + points[-1:]
        if points:
            # The last bounds hold until the solve ends.
            end = (row["seconds"] if field == "seconds" else None) or trace[-1][field]
            x, y = np.array([*points, (max(end, points[-1][0]), points[-1][1])], np.float64).T
            hue, variant = study.solvers.index(row["solver"]), "bound" if dash else "solution"
            yield Line(row["solver"], x, unit.convert(y), hue, dash, variant=variant)


def _view(lines: list[Line], unit: Unit) -> tuple[float | None, float | None]:
    """Early bounds can be so weak that the rest of the curve would look flat beside them."""
    values: Floats = np.concatenate([line.y for line in lines])
    top = _FAR_OFF * max(line.y[-1] for line in lines)
    if unit.decibels or not np.nanmax(values) > top > 0:
        return None, None
    return np.nanmin(values) - 0.05 * top, top
