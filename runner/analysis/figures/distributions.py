"""Figures of single rows: CDFs, histograms, performance profiles and scatter plots."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ....channel.arrays import Bools, Floats, Ints
from ....inputs.errors import InputError
from ....solvers.core.result import Sense, Status
from ....solvers.core.tolerances import FEASIBILITY
from ...spec.exhibits import FigureSpec
from ..formats.numbers import counted
from ..formats.words import sentence_case
from ..statistics.estimates import row_values
from ..statistics.measures import DISTANCES, Measure
from ..statistics.naming import measure_words
from ..statistics.series import Series
from ..statistics.studies import Study
from .axes import measure_axis, measure_unit
from .chart import Axis, Chart, Line, Look, NothingToDraw
from .looks import styled_series

GOOD_ENOUGH = 0.01
"""The distance from the best known solution at which the time profile counts a solve."""

MOST_STEPS = 250
_MOST_POINTS = 1000
_SHARES = Axis("share", "Share of instances", limits=(-0.03, 1.03))


def cumulative(values: Floats) -> tuple[Floats, Floats]:
    """The steps of an empirical CDF. −inf lies below the first step, and inf above the last.

    Of many values, evenly spaced ranks are kept. Each kept step is exact.
    """
    finite, below = np.sort(values[np.isfinite(values)]), np.count_nonzero(values == -np.inf)
    if not finite.size:
        return finite, finite
    x = np.unique(finite[evenly(finite.size, MOST_STEPS)])
    counts = np.append(0, np.searchsorted(finite, x, side="right"))
    return np.append(x[0], x), (below + counts) / values.size


def evenly(size: int, most: int) -> Ints:
    """At most so many positions, with the first and the last among them."""
    return np.linspace(0, size - 1, min(size, most)).round().astype(np.int64)


def cdf_chart(study: Study, spec: FigureSpec) -> Chart:
    measure = study.measure(spec.measure)
    unit, raw = measure_unit(study, measure, spec.unit or spec.x_unit), row_values(study, measure)
    values = unit.convert(raw)
    values[np.isfinite(raw) & np.isnan(values)] = -np.inf  # 0 W in decibels.
    unsolved, caption = (
        np.isnan(study.numbers("objective")),
        "Over the instances that have a value.",
    )
    if measure.name == "objective":
        values[unsolved] = study.sense.sign * np.inf
        effect = "ends below 1" if study.sense is Sense.MINIMISE else "starts above 0"
        caption = f"An instance without a solution counts as infinitely bad: such a curve {effect}."
    elif measure.name in DISTANCES:
        values[unsolved & np.isfinite(study.numbers("best_objective"))] = np.inf
        caption = f"A missed solution counts as infinitely far.{_upper_ends(study)}"
    subject = f"Distribution of {measure_words(study, measure)}"
    lines = _cumulative_lines(study, spec, values, ~np.isnan(values))
    return Chart(
        "steps", measure_axis(study, measure, unit, values), _SHARES, lines, subject, caption
    )


def histogram_chart(study: Study, spec: FigureSpec) -> Chart:
    measure = study.measure(spec.measure)
    unit = measure_unit(study, measure, spec.unit or spec.x_unit)
    values = unit.convert(row_values(study, measure))
    axis = measure_axis(study, measure, unit, values)
    log = axis.log if spec.xscale is None else spec.xscale == "log"
    known = np.isfinite(values) & ((values > 0) | (not log))
    if not known.any():
        raise NothingToDraw(measure.key)
    edges = np.histogram_bin_edges(np.log10(values[known]) if log else values[known], spec.bins)
    edges = 10**edges if log else edges
    lines = []
    for series, look in _series(study, spec):
        if (own := values[series.members[known[series.members]]]).size:
            shares = np.histogram(own.clip(edges[0], edges[-1]), edges)[0] / own.size
            shares /= np.diff(edges) if spec.density else 1.0
            outline = np.append(edges[0], edges), np.array([0, *shares, 0])
            lines.append(Line(series.label, *outline, look))
    named = ("density", "Probability density") if spec.density else ("share", "Share of instances")
    y = Axis(*named, limits=(0.0, None))
    caption = "Over the instances that have a value." + _upper_ends(study) * (
        measure.name in DISTANCES
    )
    return Chart("steps", axis, y, lines, f"Histogram of {measure_words(study, measure)}", caption)


def scatter_chart(study: Study, spec: FigureSpec) -> Chart:
    measures = [study.measure(name) for name in reversed(spec.measures)]
    units = [
        measure_unit(study, *each) for each in zip(measures, (spec.x_unit, spec.unit), strict=True)
    ]
    x, y = (
        unit.convert(row_values(study, each)) for each, unit in zip(measures, units, strict=True)
    )
    known, lines, thinned = np.isfinite(x) & np.isfinite(y), [], False
    for series, look in _series(study, spec):
        if (own := series.members[known[series.members]]).size:
            thinned |= own.size > _MOST_POINTS
            own = own[study.rows["instance_key"].to_numpy()[own].argsort()[:_MOST_POINTS]]
            small = replace(look, marker_size_pt=0.75 * look.marker_size_pt)
            lines.append(Line(series.label, x[own], y[own], small))
    if not lines:
        raise NothingToDraw(" and ".join(each.key for each in measures))
    axes = (
        measure_axis(study, *each)
        for each in zip(measures, units, (x[known], y[known]), strict=True)
    )
    subject = sentence_case(" against ".join(measure_words(study, each) for each in measures[::-1]))
    caption = f"A point for each instance{f', of {_MOST_POINTS:,} chosen at random' * thinned}."
    caption += f" Left out for want of a value: {counted(int((~known).sum()), 'row')}." * (
        not known.all()
    )
    caption += _upper_ends(study) * any(each.name in DISTANCES for each in measures)
    return Chart("points", next(axes), next(axes), lines, subject, caption)


def profile_chart(study: Study, spec: FigureSpec) -> Chart:
    """Dolan and Moré's profiles, over the instances that all solvers with a solution were given."""
    if spec.measure not in ("distance", "seconds"):
        raise InputError(f"a profile is of distance or of seconds, not of {spec.measure}")
    rows, instance = study.rows, study.rows["instance"].to_numpy()
    rival = study.of_solvers_with(np.isfinite(study.numbers("objective")))
    common = rival & (np.bincount(instance, rival)[instance] == rows.loc[rival, "solver"].nunique())
    solvable = common & np.isfinite(study.numbers("best_objective"))
    over = f"Over the {np.unique(instance[solvable]).size:,} instances known to have a solution."
    excess = row_values(study, Measure("distance"), least=True)
    if spec.measure == "distance":
        side = "above" if study.sense is Sense.MINIMISE else "below"
        axis = Axis("distance", f"Distance {side} best known solution", per_cent=True)
        excess = np.where(excess <= FEASIBILITY, 0.0, excess)
        lines = _cumulative_lines(study, spec, excess, solvable, GOOD_ENOUGH)
        caption = f"The share on which a solver came this close to the best known solution. {over}"
        return Chart("steps", axis, _SHARES, lines, "Quality profile", caption)

    seconds = study.numbers("seconds")
    good = (excess <= GOOD_ENOUGH) | (rows["status"] == Status.OPTIMAL.value).to_numpy()
    cost = np.where(good & (seconds > 0), seconds, np.nan)
    ratio = cost / pd.Series(cost).groupby(instance).transform("min").to_numpy()
    lines = _cumulative_lines(study, spec, ratio, solvable & np.isfinite(seconds), edge=2.0)
    caption = (
        f"The share on which a solver ended within {GOOD_ENOUGH:.0%} of the best known solution, "
        f"or within its requested gap, in at most this multiple of the fastest time that did. "
        f"{over}"
    )
    axis = Axis("time_ratio", "Time / fastest time", log=True)
    return Chart("steps", axis, _SHARES, lines, "Time profile", caption)


def _series(study: Study, spec: FigureSpec) -> list[tuple[Series, Look]]:
    return styled_series(study, study.labels.assign(solver=study.rows["solver"]), spec)


def _cumulative_lines(
    study: Study, spec: FigureSpec, values: Floats, chosen: Bools, edge: float = -np.inf
) -> list[Line]:
    lines = [
        Line(series.label, *cumulative(values[series.members[chosen[series.members]]]), look)
        for series, look in _series(study, spec)
    ]
    if not (lines := [line for line in lines if line.x.size]):
        raise NothingToDraw(spec.measure)
    # Every curve runs on to the right edge, where it shows the share that it ever reaches.
    edge = max([edge, *(line.x[-1] for line in lines)])
    return [
        replace(line, x=np.append(line.x, edge), y=np.append(line.y, line.y[-1])) for line in lines
    ]


def _upper_ends(study: Study) -> str:
    if study.against_best_known:
        return " No bound is known, so each distance is from the best known solution."
    return " Each distance is the most that it can be, by the best proven bound."
