"""A store's statistics as one DataFrame."""

import logging
from collections.abc import Sequence

import pandas as pd

from ....inputs.errors import InputError, unknown_name
from ...store.store import Store, StoreName
from ...store.views import Results, open_results
from ..formats.units import Unit
from ..rows.selection import EVERYTHING, Names, Selection, as_names
from ..statistics.aggregation import Aggregate, aggregate
from ..statistics.studies import read_studies
from ..statistics.units import asked_unit, check_unit

_LEVELS = ("objective", "lower_bound", "upper_bound", "best_lower_bound", "best_upper_bound")
_log = logging.getLogger(__name__)


def summarise(
    store: StoreName,
    by: Names | None = None,
    *,
    job: str | None = None,
    solvers: Names | None = None,
    where: str | None = None,
    measures: Names | None = None,
    baseline: str | None = None,
    paired: bool = True,
    unit: str | None = None,
    latest: bool = False,
) -> pd.DataFrame:
    """A row for each solver at each sweep point, or at each value of the columns `by`.

    Jobs, problems and quantities are never pooled. `solvers` are those to compare, and `where` is
    an SQL condition on the rows. `measures` adds the means of counters and metrics, by name or as
    "counters" and "metrics". `baseline` adds each solver's paired difference from that one.
    Objectives are in SI units unless `unit` names another, and shares are fractions of 1.
    `latest` reads only the tasks of each job's last run.
    docs/reference/analysis.md defines the columns.
    """
    aggregates = aggregate_results(
        open_results(Store.open(store), latest=latest),
        Selection(job, as_names(solvers), where),
        by=None if by is None else as_names(by),
        measures=as_names(measures),
        baseline=baseline,
        paired=paired,
    )
    return summary_frame(aggregates, unit)


def aggregate_results(
    results: Results,
    selection: Selection = EVERYTHING,
    *,
    by: Sequence[str] | None = None,
    measures: tuple[str, ...] = (),
    baseline: str | None = None,
    paired: bool = True,
) -> list[Aggregate]:
    if baseline and not paired:
        raise InputError("a difference from a baseline is always paired; drop one of the two")
    studies = read_studies(results, selection, by, measures).studies
    solvers = {solver: None for study in studies for solver in study.solvers}
    if baseline and baseline not in solvers:
        raise InputError(unknown_name("baseline", baseline, solvers))
    for study in studies:
        if study.pools_specs(study.axes):
            _log.warning(study.pooling_warning)
    return [aggregate(study, paired=paired, baseline=baseline) for study in studies]


def summary_frame(aggregates: Sequence[Aggregate], unit: str | None = None) -> pd.DataFrame:
    check_unit([each.study for each in aggregates], unit)
    if not aggregates:
        return pd.DataFrame(columns=["job", "problem", "solver"])
    statistics = pd.concat([_converted(each, unit) for each in aggregates], ignore_index=True)
    labels = pd.concat([_plain_labels(each) for each in aggregates], ignore_index=True)
    labels.columns = [f"param_{name}" if name in statistics else name for name in labels.columns]
    return pd.concat([statistics.iloc[:, :2], labels, statistics.iloc[:, 2:]], axis="columns")


def _plain_labels(aggregate: Aggregate) -> pd.DataFrame:
    """Not as categories, and in types that stay what they are beside another job's nulls."""
    nullable = {"i": "Int64", "b": "boolean", "f": "float64"}
    kinds = {name: values.cat.categories.dtype.kind for name, values in aggregate.labels.items()}
    types = {name: nullable.get(kind, "object") for name, kind in kinds.items()}
    return aggregate.labels.astype(object).astype(types)


def _converted(aggregate: Aggregate, unit_name: str | None) -> pd.DataFrame:
    study, statistics = aggregate.study, pd.DataFrame(aggregate.statistics)
    unit = asked_unit(study, unit_name) or Unit(study.unit)
    # A difference can be negative and has no level, so beside decibels it stays in watts.
    scaled = _LEVELS if unit.decibels else (*_LEVELS, "difference")
    for name in statistics.columns:
        if name.removesuffix("_ci_low").removesuffix("_ci_high") in scaled:
            statistics[name] = unit.convert(statistics[name])
    identity = {
        "job": study.job,
        "problem": study.problem,
        "solver": statistics.pop("solver"),
        "sense": study.sense.value,
        "quantity": study.quantity,
        "unit": unit.name,
    }
    return pd.concat([pd.DataFrame(identity), statistics], axis="columns")
