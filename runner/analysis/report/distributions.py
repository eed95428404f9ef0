"""Figures of whole distributions: CDFs over the fading, and performance profiles."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ....channel.arrays import Bools, Floats, Ints
from ....solvers.core.result import Sense, Status
from ....solvers.core.tolerances import FEASIBILITY
from ..formats.units import Unit
from ..statistics.pairing import point_numbers
from ..statistics.studies import Study
from .chart import Axis, Chart, Line, Panel, sentence_case, spans_decades
from .sweeps import point_name

GOOD_ENOUGH = 0.01
"""The distance from the best known solution at which the time profile counts a solve."""

_MOST_STEPS = 250
_MOST_POINTS = 4
_SHARES = (-0.05, 1.05)


def cumulative(values: Floats) -> tuple[Floats, Floats]:
    """The steps of an empirical CDF. −inf lies below the first step, and NaN above the last.

    Of many values, evenly spaced ranks are kept. Each kept step is exact.
    """
    finite, below = np.sort(values[np.isfinite(values)]), np.count_nonzero(values == -np.inf)
    if not finite.size:
        return finite, finite
    x = np.unique(finite[_evenly(finite.size, _MOST_STEPS)])
    counts = np.append(0, np.searchsorted(finite, x, side="right"))
    return np.append(x[0], x), (below + counts) / values.size


def _evenly(size: int, most: int) -> Ints:
    """At most so many positions, with the first and the last among them."""
    return np.linspace(0, size - 1, min(size, most)).round().astype(np.int64)


def cdf_charts(study: Study, unit: Unit) -> Iterator[Chart]:
    point = point_numbers(study, study.axes)
    objective = study.numbers("objective")
    solved, count = np.unique(point[np.isfinite(objective)]), int(point.max()) + 1
    chosen = solved[_evenly(solved.size, _MOST_POINTS)]
    varying = study.labels.loc[:, study.labels.nunique(dropna=False) > 1]
    points = {
        point_name(varying, int(here.argmax())): here
        for here in (point == number for number in chosen)
    }
    which = f" Shown are {chosen.size} of the {count:,} sweep points." * (count > chosen.size)

    values = unit.convert(objective)
    values[np.isfinite(objective) & np.isnan(values)] = -np.inf  # 0 W in decibels.
    values[np.isnan(objective)] = study.sense.sign * np.inf
    effect = "ends below 1" if study.sense is Sense.MINIMISE else "starts above 0"
    caption = (
        "Over all drops and samples. An instance without a solution counts as infinitely bad, so "
        f"the curve of a solver that has some {effect}.{which}"
    )
    axis = Axis(unit.caption(study.quantity), not unit.decibels and spans_decades(values))
    yield from _cdf(study, "objective", study.quantity, caption, axis, values, points)

    for metric in (each for each in study.measures if each.family == "metrics"):
        values = study.numbers(metric.name)
        reported = {name: here & np.isfinite(values) for name, here in points.items()}
        caption = f"Over the instances that each solver solved.{which}"
        axis = Axis(metric.key, spans_decades(values))
        yield from _cdf(study, metric.name, metric.key, caption, axis, values, reported)


def _cdf(
    study: Study,
    name: str,
    title: str,
    caption: str,
    axis: Axis,
    values: Floats,
    points: dict[str, Bools],
) -> Iterator[Chart]:
    panels = [Panel(_lines(study, values, here), point) for point, here in points.items()]
    if panels := [panel for panel in panels if panel.lines]:
        y = Axis("share of instances", limits=_SHARES)
        yield Chart(f"cdf-{name}", f"Distribution of {title}", caption, axis, y, panels, steps=True)


def profile_charts(study: Study) -> Iterator[Chart]:
    """Dolan and Moré's profiles, over the instances that all solvers with a solution were given."""
    rows, objective = study.rows, study.numbers("objective")
    instance = rows["instance"].to_numpy()
    rival = study.of_solvers_with(np.isfinite(objective))
    common = rival & (np.bincount(instance, rival)[instance] == rows.loc[rival, "solver"].nunique())
    solvable = common & np.isfinite(study.numbers("best_objective"))
    if not solvable.any():
        return
    over = f"Over the {np.unique(instance[solvable]).size:,} instances known to have a solution"
    if study.axes:
        over += ", at all sweep points"

    excess, _ = study.distances()
    yield from _profile(
        "quality",
        f"The share on which a solver came this close to the best known solution. {over}.",
        Axis(
            f"{'above' if study.sense is Sense.MINIMISE else 'below'} the best known solution (%)"
        ),
        _lines(
            study, 100 * np.where(excess <= FEASIBILITY, 0.0, excess), solvable, 100 * GOOD_ENOUGH
        ),
    )

    seconds = study.numbers("seconds")
    good = (excess <= GOOD_ENOUGH) | (rows["status"] == Status.OPTIMAL.value).to_numpy()
    cost = np.where(good & (seconds > 0), seconds, np.nan)
    ratio = cost / pd.Series(cost).groupby(instance).transform("min").to_numpy()
    lines = _lines(study, ratio, solvable & np.isfinite(seconds), edge=2.0)
    if len(lines) > 1:
        yield from _profile(
            "time",
            f"The share on which a solver ended within {GOOD_ENOUGH:.0%} of the best known "
            "solution, or within its requested gap, in at most this multiple of the time of the "
            f"fastest that did. {over}.",
            Axis("time / fastest time", log=True),
            lines,
        )


def _profile(name: str, caption: str, axis: Axis, lines: list[Line]) -> Iterator[Chart]:
    if not lines:
        return
    title, y = f"{sentence_case(name)} profile", Axis("share of instances", limits=_SHARES)
    yield Chart(f"profile-{name}", title, caption, axis, y, [Panel(lines)], steps=True)


def _lines(study: Study, values: Floats, chosen: Bools, edge: float = -np.inf) -> list[Line]:
    code = study.rows["solver"].cat.codes.to_numpy()
    lines = [
        Line(solver, *cumulative(values[chosen & (code == index)]), hue=index, dash=index)
        for index, solver in enumerate(study.solvers)
    ]
    lines = [line for line in lines if line.x.size]
    # Every curve runs on to the right edge, where it shows the share that it ever reaches.
    edge = max([edge, *(line.x[-1] for line in lines)])
    return [
        replace(line, x=np.append(line.x, edge), y=np.append(line.y, line.y[-1])) for line in lines
    ]
