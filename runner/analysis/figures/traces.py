"""The solution and the bound as solves go on, against time or against iterations."""

from dataclasses import replace

import numpy as np

from ....channel.arrays import Floats
from ....inputs.errors import InputError, match_name
from ....solvers.core.result import Sense
from ...spec.exhibits import EVERY_INSTANCE, TRACED, FigureSpec
from ...store.views import Results, quote_name
from ..formats.numbers import counted
from ..formats.units import Unit
from ..formats.words import axis_label, statistic_words
from ..rows.stored_row import Row, describe_instance
from ..statistics.cells import pooling_notes
from ..statistics.estimates import quantile_level
from ..statistics.measures import Measure
from ..statistics.optimum import INSTANCE_KEY, distance
from ..statistics.studies import Study
from .axes import measure_axis, measure_unit
from .chart import Axis, Chart, Limits, Line, NothingToDraw, spans_decades
from .distributions import MOST_STEPS, evenly
from .looks import of_measure, styled_series

_CANDIDATES = 100
_MOST_INSTANCES = 2000
_FAR_OFF = 2.0
"""A bound this many times off the final ones is left outside the view."""


def traced_rows(results: Results, study: Study, instance_id: str | None = None) -> list[Row]:
    """The rows of an instance: by default, of the slowest ones that with the longest traces."""
    answered = study.rows[["objective", study.bound_column]].notna().any(axis="columns")
    solves = study.rows.loc[answered, ["seconds", "instance_key"]].fillna(0.0)
    slowest = solves.nlargest(_CANDIDATES, ["seconds", "instance_key"])["instance_key"].tolist()
    condition = "instance_id = ?" if instance_id else f"list_contains(?::UBIGINT[], {INSTANCE_KEY})"
    query = f"""
        SELECT {INSTANCE_KEY} AS instance_key, {", ".join(map(quote_name, results.columns))}
        FROM selected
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


def bounds_chart(results: Results, study: Study, spec: FigureSpec) -> Chart:
    field = match_name("x of bounds", spec.x or "seconds", ("seconds", "iteration"))
    measure = Measure(match_name("measure of bounds", spec.measure, TRACED))
    unit = measure_unit(study, measure, spec.unit)
    x_unit = measure_unit(study, Measure(field), spec.x_unit)
    if spec.instance == EVERY_INSTANCE:
        keys = np.unique(study.rows["instance_key"])[:_MOST_INSTANCES].tolist()
        count = counted(len(keys), "instance") + " in all" * bool(spec.lines)
        over = f"{statistic_words(spec.statistic)} over {count}"
        caption = f"The {over}, from where each has a value. A solve that has ended keeps its last."
    elif rows := traced_rows(results, study, spec.instance):
        keys, caption = [rows[0]["instance_key"]], f"On {describe_instance(results, rows[0])}."
        caption += " Among the slowest instances, it has the longest traces." * (not spec.instance)
    else:
        raise NothingToDraw(f"bounds against {field}")

    shown = study.take(np.flatnonzero(study.rows["instance_key"].isin(keys)))
    solves, lines = _solves(results, shown, field), []
    for series, look in styled_series(
        study, shown.labels.assign(solver=shown.rows["solver"]), spec
    ):
        for number, side in enumerate(["gap"] if measure.name == "gap" else spec.sides):
            steps = [_steps(shown, solves[at], at, measure.name, side) for at in series.members]
            if (curve := _combined(steps, spec.statistic, field)) is not None:
                label = series.label + " (bound)" * (side == "bound" and len(spec.sides) > 1)
                x, y = x_unit.convert(curve[0]), unit.convert(curve[1])
                lines.append(Line(label, x, y, of_measure(look, number, side, spec)))
    if not lines or not max(line.x[-1] for line in lines) > 0:
        raise NothingToDraw(f"bounds against {field}")

    name = "time" if field == "seconds" else "iteration or node"
    x, y = (np.concatenate([getattr(line, each) for line in lines]) for each in "xy")
    y_axis = measure_axis(study, measure, unit, y)
    if measure.name == "objective":
        y_axis = replace(y_axis, log=False, limits=_view(lines, unit))
    elif measure.name == "distance":
        y_axis = replace(
            y_axis, label="Distance from optimum", limits=(0.0, 1.05 * y.max() or None)
        )
    # Where every iteration has its point, a line between them claims nothing.
    is_dense = field == "iteration" and all((np.diff(line.x) == 1).all() for line in lines)
    return Chart(
        "lines" if is_dense else "steps",
        Axis(field, axis_label(name, x_unit.name), field == "seconds" and spans_decades(x)),
        y_axis,
        lines,
        f"{'Gap' if measure.name == 'gap' else 'Best solution and proven bound'} against {name}",
        caption,
        pooling=pooling_notes(shown, spec.lines),
    )


def _solves(results: Results, study: Study, field: str) -> list[Floats]:
    """Each row's trace, with the columns x, solution and bound, up to the solve's end."""
    query = f"""
        SELECT {INSTANCE_KEY}, solver, trace, seconds FROM selected
        WHERE job = ? AND {INSTANCE_KEY} IN (SELECT unnest(?::UBIGINT[]))
    """
    keys = study.rows["instance_key"].tolist()
    own = "upper_bound" if study.sense is Sense.MINIMISE else "lower_bound"
    found = {}
    for key, solver, trace, seconds in results.sql.execute(query, [study.job, keys]).fetchall():
        points = [[point[field], point[own], point[study.bound_column]] for point in trace or ()]
        if points and field == "seconds" and (seconds or 0) > points[-1][0]:
            points.append([seconds, *points[-1][1:]])
        found[key, solver] = np.array(points, np.float64).reshape(-1, 3)
    return [found[each] for each in zip(keys, study.rows["solver"], strict=True)]


def _steps(study: Study, trace: Floats, row: int, measure: str, side: str) -> Floats:
    """x and y, as two rows."""
    x, solution, bound = trace.T
    if bound.size and bound[-1]:  # The 0 that many solvers start with would set both scales.
        bound = np.where(bound == 0, np.nan, bound)
    y = bound if side == "bound" else solution
    if measure == "gap":
        y = distance(np.maximum(solution, bound), np.minimum(solution, bound))
    elif measure == "distance":  # The upper end: each side against the best of the other.
        other = study.numbers("best_objective" if side == "bound" else "best_bound")[row]
        y = distance(y, np.full_like(y, other))
    return np.array([x, y])[:, np.isfinite(y)]


def _combined(steps: list[Floats], statistic: str, field: str) -> tuple[Floats, Floats] | None:
    """A statistic of step functions, wherever all of them have begun."""
    if not any(each.size for each in steps):
        return None
    x = np.unique(np.concatenate([each[0] for each in steps]))
    if field == "iteration" and x[-1] - x[0] < MOST_STEPS:
        x = np.arange(x[0], x[-1] + 1)
    x = x[evenly(x.size, MOST_STEPS)]
    values = np.array([np.append(np.nan, ys)[xs.searchsorted(x, "right")] for xs, ys in steps])
    level = quantile_level(statistic)
    y = values.mean(axis=0) if level is None else np.quantile(values, level, axis=0)
    known = np.isfinite(y)
    return (x[known], y[known]) if known.any() else None


def _view(lines: list[Line], unit: Unit) -> Limits:
    """Early bounds can be so weak that the rest of the curve would look flat beside them."""
    values: Floats = np.concatenate([line.y for line in lines])
    top = _FAR_OFF * max(line.y[-1] for line in lines)
    if unit.decibels or not np.nanmax(values) > top > 0:
        return None, None
    return np.nanmin(values) - 0.05 * top, top
