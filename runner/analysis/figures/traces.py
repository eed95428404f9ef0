"""The bounds on one instance, against time or against iterations."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....channel.arrays import Floats
from ....inputs.errors import InputError, match_name
from ....solvers.core.result import Sense
from ...spec.exhibits import FigureSpec
from ...store.views import Results, quote_name
from ..formats.units import Unit
from ..formats.words import axis_label
from ..rows.stored_row import Row, describe_instance
from ..statistics.measures import Measure
from ..statistics.optimum import INSTANCE_KEY
from ..statistics.studies import Study
from .axes import measure_unit
from .chart import Axis, Chart, Limits, Line, NothingToDraw, spans_decades
from .looks import look_of

_CANDIDATES = 100
_FAR_OFF = 2.0
"""A bound this many times off the final ones is left outside the view."""


def traced_rows(results: Results, study: Study, instance_id: str | None = None) -> list[Row]:
    """The rows of an instance: by default, of the slowest ones that with the longest traces."""
    answered = study.rows[["objective", study.bound_column]].notna().any(axis="columns")
    solves = study.rows.loc[answered, ["seconds", "instance_key"]].fillna(0.0)
    slowest = solves.nlargest(_CANDIDATES, ["seconds", "instance_key"])["instance_key"].tolist()
    condition = "instance_id = ?" if instance_id else f"list_contains(?::UBIGINT[], {INSTANCE_KEY})"
    query = f"""
        SELECT {", ".join(map(quote_name, results.columns))} FROM selected
        WHERE job = ? AND {condition}
        ORDER BY sum(len(trace)) OVER (PARTITION BY instance_id) DESC, instance_id, solver
        LIMIT {len(study.solvers)}
    """
    found = results.sql.sql(query, params=[study.job, instance_id or slowest])
    rows = found.to_arrow_table().to_pylist()
    if instance_id and not rows:
        raise InputError(f"no selected row is of the instance {instance_id!r}")
    own = {row["solver"]: row for row in rows if row["instance_id"] == rows[0]["instance_id"]}
    return [own[solver] for solver in study.solvers if solver in own]


def bounds_chart(results: Results, study: Study, spec: FigureSpec, rows: list[Row]) -> Chart:
    field = match_name("x of bounds", spec.x or "seconds", ("seconds", "iteration"))
    unit = measure_unit(study, Measure("objective"), spec.unit)
    x_unit = measure_unit(study, Measure(field), spec.x_unit)
    rank = {name: place for place, name in enumerate(spec.order)}
    lines = [
        replace(line, x=x_unit.convert(line.x))
        for row in sorted(rows, key=lambda row: rank.get(row["solver"], len(rank)))
        for line in _lines(study, spec, row, field, unit)
    ]
    if not lines or not max(line.x[-1] for line in lines) > 0:
        raise NothingToDraw(f"bounds against {field}")
    name = "time" if field == "seconds" else "iteration or node"
    log = spans_decades(np.concatenate([line.x for line in lines]))
    caption = f"The best solution and the proven bound on {describe_instance(results, rows[0])}."
    return Chart(
        "steps",
        Axis(field, axis_label(name, x_unit.name), log),
        Axis("objective", axis_label(study.quantity, unit.name), limits=_view(lines, unit)),
        lines,
        f"Bounds against {name}",
        caption + " Among the slowest instances, it has the longest traces." * (not spec.instance),
    )


def _lines(study: Study, spec: FigureSpec, row: Row, field: str, unit: Unit) -> Iterator[Line]:
    trace, solver = row["trace"] or [], row["solver"]
    own = "upper_bound" if study.sense is Sense.MINIMISE else "lower_bound"
    for dash, side in enumerate((own, study.bound_column)):
        points = [(point[field], point[side]) for point in trace if point[side] is not None]
        # The bound of 0 that many solvers start with says nothing, and would set both scales.
        points = [point for point in points[:-1] if point[1]] + points[-1:]
        if points:
            # The last bounds hold until the solve ends.
            end = (row["seconds"] if field == "seconds" else None) or trace[-1][field]
            x, y = np.array([*points, (max(end, points[-1][0]), points[-1][1])], np.float64).T
            name = spec.names.get(solver, solver)
            look = look_of(study.solvers.index(solver), dash, [name, solver], spec)
            yield Line(name + " (bound)" * dash, x, unit.convert(y), look)


def _view(lines: list[Line], unit: Unit) -> Limits:
    """Early bounds can be so weak that the rest of the curve would look flat beside them."""
    values: Floats = np.concatenate([line.y for line in lines])
    top = _FAR_OFF * max(line.y[-1] for line in lines)
    if unit.decibels or not np.nanmax(values) > top > 0:
        return None, None
    return np.nanmin(values) - 0.05 * top, top
