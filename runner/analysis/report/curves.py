"""The statistics that are drawn against a swept key, and the words around them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....channel.arrays import Floats
from ....solvers.core.result import Sense
from ....solvers.core.tolerances import FEASIBILITY
from ..formats.units import Unit
from ..statistics.aggregation import Aggregate
from ..summary.tables import interval_note

_PAIRED = "Means over the instances that every compared solver solved at that point."


@dataclass(frozen=True)
class Curve:
    name: str
    title: str
    y_label: str
    caption: str
    column: str
    band: tuple[str, str]
    convert: Callable[[Any], Floats] = np.asarray
    floor: str | None = None
    log_from_decades: float | None = None


def curves(shown: Aggregate, unit: Unit, *, brief: bool) -> Iterator[Curve]:
    """If `brief`, only the objective and the gaps."""
    study, statistics = shown.study, shown.statistics
    side = "above" if study.sense is Sense.MINIMISE else "below"
    bands = interval_note(shown)

    def mean(column: str, title: str, y_label: str, caption: str, **more: Any) -> Curve:
        band = (f"{column}_ci_low", f"{column}_ci_high")
        return Curve(column, title, y_label, f"{caption} {bands}", column, band, **more)

    shifting = " That set can differ from point to point." if statistics["left_out"].any() else ""
    yield mean(
        "objective",
        study.quantity,
        f"mean {unit.caption(study.quantity)}",
        _PAIRED + shifting,
        convert=unit.convert,
        log_from_decades=None if unit.decibels else 2,
    )
    if (statistics["distance_high"] > FEASIBILITY).any():
        yield Curve(
            "distance",
            "distance from the optimum",
            f"{side} the optimum (%)",
            "Markers show the most that the distance can be, by the best proven bounds, and "
            f"thick bars run down to the least. {_PAIRED} {bands}",
            "distance_high",
            ("distance_ci_low", "distance_ci_high"),
            as_percent,
            floor="distance_low",
        )
    caption = f"(upper − lower) / lower, of each solver's own bounds. {_PAIRED}"
    if not brief or (statistics["gap"] > FEASIBILITY).any():
        yield mean("gap", "gap", "mean gap (%)", caption, convert=as_percent)
    if brief:
        return
    caption = "The share of the instances that each solver proved to have no solution."
    yield mean("infeasible_share", "infeasibility", "infeasible (%)", caption, convert=as_percent)
    caption = "The share without a valid solution, of the instances known to have one."
    yield mean("missed_share", "missed solutions", "missed (%)", caption, convert=as_percent)
    yield Curve(
        "time",
        "time",
        "median time (s)",
        "Over all instances, solved or not. Bands and bars span the 10th to 90th percentile.",
        "seconds_median",
        ("seconds_p10", "seconds_p90"),
        log_from_decades=1,
    )
    for metric in (each for each in study.measures if each.family == "metrics"):
        yield mean(
            metric.name, f"mean {metric.key}", f"mean {metric.key}", _PAIRED, log_from_decades=2
        )


def as_percent(shares: Any) -> Floats:
    return 100 * np.asarray(shares, np.float64)
