"""A study's statistics as tables, with notes that say what each mean is over."""

from collections.abc import Callable, Iterator
from itertools import repeat

import numpy as np

from ....solvers.core.result import Sense, Status
from ....solvers.core.tolerances import FEASIBILITY
from ..formats.numbers import (
    MISSING,
    counted,
    duration,
    label,
    number,
    percent,
    percent_estimate,
    with_margin,
)
from ..formats.table import Column, Section, Table
from ..formats.units import Unit, readable_unit
from ..statistics.aggregation import Aggregate, further_measures
from ..statistics.units import shown_unit
from .findings import findings

_MEASURE_DIGITS = 3


def summary_section(aggregate: Aggregate, unit_name: str | None = None) -> Section:
    study = aggregate.study
    unit = shown_unit(study, unit_name)
    tables = [_outcomes(aggregate), _means(aggregate, unit)]
    if aggregate.baseline in study.solvers:
        tables.append(_differences(aggregate, unit))
    if further_measures(study):
        tables.append(_measures(aggregate))
    aim = "minimises" if study.sense is Sense.MINIMISE else "maximises"
    heading = f"Job {study.job}: {study.problem}, which {aim} {study.quantity}"
    return Section(tables, heading, findings(study))


def _interval_note(aggregate: Aggregate) -> str:
    """What the confidence intervals take to be random."""
    statistics = aggregate.take(np.flatnonzero(aggregate.statistics["paired"])).statistics
    notes = []
    for kind in np.unique(statistics["clustered_by"]):
        clusters = statistics["clusters"][statistics["clustered_by"] == kind]
        fewest, most = int(clusters.min()), int(clusters.max())
        count = ("" if fewest == most else f"{fewest:,} to ") + counted(most, str(kind))
        if most == 1:
            notes.append(f"A single {kind} gives no confidence interval.")
        elif kind == "sample":
            notes.append(
                f"95% confidence intervals over {count} of a single drop: they hold for that "
                "placement of the users only."
            )
        else:
            notes.append(f"95% confidence intervals over {count}.")
    return " ".join(notes)


def _table(aggregate: Aggregate, title: str, columns: list[Column], notes: list[str]) -> Table:
    keys = [
        Column(str(name), list(map(label, values)), values.cat.categories.dtype.kind in "if")
        for name, values in aggregate.labels.items()
    ]
    keys.append(Column("solver", aggregate.statistics["solver"].tolist(), numeric=False))
    filled = [column for column in columns if set(column.cells) != {MISSING}]
    return Table([*keys, *filled], len(keys), title, [note for note in notes if note])


def _cells(aggregate: Aggregate, show: Callable[..., str], *names: str) -> list[str]:
    return list(map(show, *(aggregate.statistics[name] for name in names)))


def _counts(aggregate: Aggregate, *names: str) -> list[Column]:
    return [Column(name.replace("_", " "), _cells(aggregate, str, name)) for name in names]


def _outcomes(aggregate: Aggregate) -> Table:
    statistics = aggregate.statistics
    columns = _counts(aggregate, *(each.value for each in Status if statistics[each.value].any()))
    notes = []
    if statistics["missed"].any():
        columns.append(Column("missed", _cells(aggregate, percent, "missed_share"), unit="%"))
        notes.append("Missed: no valid solution, among the instances known to have one.")
    for header, name in (("median", "median"), ("90th pct", "p90"), ("longest", "max")):
        columns.append(Column(f"{header} time", _cells(aggregate, duration, f"seconds_{name}")))
    return _table(aggregate, "Outcomes of all instances", columns, notes)


def _means(aggregate: Aggregate, unit: Unit) -> Table:
    study, statistics = aggregate.study, aggregate.statistics
    columns = _counts(aggregate, "paired", *(["left_out"] if statistics["left_out"].any() else []))
    if not aggregate.paired:
        columns[0] = Column("solved", columns[0].cells)
    bounds = list(map(number, unit.convert(statistics[study.bound_column])))
    side = "above" if study.sense is Sense.MINIMISE else "below"
    distances = _cells(aggregate, percent_estimate, *aggregate.distance_ends)
    if np.isnan(statistics["distance_high"]).all() and not (statistics["distance_low"] > 0).any():
        distances = [MISSING] * len(distances)
    columns += [
        _mean_column(aggregate, study.quantity, "objective", unit),
        Column(study.bound_column.replace("_", " "), bounds, unit=unit.name),
        Column("gap", _cells(aggregate, percent, "gap"), unit="%"),
        Column(f"{side} {study.reference}", distances, unit="%"),
    ]
    title = (
        "Means over the instances that every compared solver solved"
        if aggregate.paired
        else "Means over the instances that each solver solved, which may differ between solvers"
    )
    return _table(
        aggregate, title, columns, [_interval_note(aggregate), *_caveats(aggregate, unit)]
    )


def _mean_column(aggregate: Aggregate, header: str, name: str, unit: Unit) -> Column:
    ends = ("", "_ci_low", "_ci_high")
    mean, low, high = (unit.convert(aggregate.statistics[name + end]) for end in ends)
    mean[aggregate.statistics[name] == 0] = -np.inf if unit.decibels else 0.0
    cells = map(_level, mean, low, high) if unit.decibels else map(with_margin, mean, high)
    return Column(header, list(cells), unit="" if unit.name == header else unit.name)


def _level(mean: float, low: float, high: float) -> str:
    """In decibels an interval is lopsided, and has no lower end if it reaches 0 W."""
    if np.isnan(mean):
        return MISSING
    if np.isnan(high):
        return f"{mean:.2f}"
    return f"{mean:.2f} ({'up' if np.isnan(low) else f'{low:.1f}'} to {high:.1f})"


def _caveats(aggregate: Aggregate, unit: Unit) -> Iterator[str]:
    statistics = aggregate.statistics
    solved = statistics["optimal"] + statistics["feasible"] > 0
    if (solved & (statistics["paired"] == 0)).any():
        yield (
            "At some points the solvers solved no instance in common; compare fewer with "
            "--solver, or give --unpaired."
        )
    if ((statistics["bounded"] > 0) & np.isnan(statistics[aggregate.study.bound_column])).any():
        yield "A mean bound or gap is shown only if the solver has one for each of the instances."
    unrated = (statistics["paired"] - statistics["distance_instances"])[solved]
    if unrated.any():
        yield (
            "The distance leaves out instances that have no bound, or whose optimum may be 0, "
            f"at most {unrated.max():,} in a row of this table."
        )
    if (solved & (statistics["distance_high"] - statistics["distance_low"] > FEASIBILITY)).any():
        yield "A range spans all that the best bounds of any solver leave open."
    if unit.decibels:
        yield f"Means are taken in W, and then shown in {unit.name}."


def _differences(aggregate: Aggregate, unit: Unit) -> Table:
    study = aggregate.study
    if unit.decibels:
        unit = readable_unit(study.unit, np.fmax.reduce(abs(aggregate.statistics["difference"])))
    columns = [
        _mean_column(aggregate, "difference", "difference", unit),
        *_counts(aggregate, "wins", "ties", "losses"),
    ]
    title = (
        f"Each solver's {study.quantity} less that of {aggregate.baseline}, instance by instance"
    )
    return _table(aggregate, title, columns, [])


def _measures(aggregate: Aggregate) -> Table:
    measures = further_measures(aggregate.study)
    keys = [each.key for each in measures]
    columns = [
        _measure(aggregate, each.key if keys.count(each.key) == 1 else each.name, each.name)
        for each in measures
    ]
    families = {each.family for each in measures}
    notes = [
        "Counters are over all solves that did not fail." if "counters" in families else "",
        "Metrics are over the same instances as the objective." if "metrics" in families else "",
    ]
    return _table(aggregate, "Further means", columns, notes)


def _measure(aggregate: Aggregate, header: str, name: str) -> Column:
    mean, high = aggregate.statistics[name], aggregate.statistics[f"{name}_ci_high"]
    unit = Unit("")
    if name.startswith("counters.") and name.endswith("_s"):
        header, unit = header.removesuffix("_s"), readable_unit("s", min(np.fmax.reduce(mean), 1.0))
    cells = map(with_margin, unit.convert(mean), unit.convert(high), repeat(_MEASURE_DIGITS))
    return Column(header, list(cells), unit=unit.name)
