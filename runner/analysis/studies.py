"""Splits a store into studies: the largest sets of rows whose objectives may be averaged."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...channel.arrays import Floats
from ...channel.inputs.errors import InputError, unknown_name
from ...solvers.core.result import Sense
from ..store.views import Results, quote_name
from .frames import as_frame
from .measures import Measure, find_measures
from .optimum import distance, gather_optima, warn_of_contradictions
from .selection import EVERYTHING, Selection

_ALWAYS_APART = ("job", "problem", "solver", "quantity", "unit")
_INSTANCE_KEYS = ("seed", "drop", "sample", "instance_file", "instance_id")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Study:
    """The rows of one job that share a problem and a quantity, as narrow columns."""

    job: str
    problem: str
    sense: Sense
    quantity: str
    unit: str
    rows: pd.DataFrame
    """A row's outcome and measures, beside what `optima` holds about its instance."""
    labels: pd.DataFrame
    """For each of `rows`, the values by which it is grouped, as ordered categories."""
    measures: tuple[Measure, ...]

    @property
    def axes(self) -> list[str]:
        return list(self.labels.columns)

    @property
    def solvers(self) -> list[str]:
        return list(self.rows["solver"].cat.categories)

    @property
    def bound_column(self) -> str:
        """The side of the optimum that only a proof can give."""
        return "lower_bound" if self.sense is Sense.MINIMISE else "upper_bound"

    def numbers(self, column: str) -> Floats:
        return self.rows[column].to_numpy(np.float64)

    def distances(self) -> tuple[Floats, Floats]:
        """The least and the most by which each row's objective can be off the optimum."""
        objective = self.numbers("objective")
        return (
            distance(objective, self.numbers("best_objective"), self.sense),
            distance(objective, self.numbers("best_bound"), self.sense),
        )


@dataclass(frozen=True)
class Reading:
    studies: list[Study]
    warnings: list[str]
    """Already logged. A page repeats them, since it travels without the log."""


def read_studies(
    results: Results,
    selection: Selection = EVERYTHING,
    by: Sequence[str] | None = None,
    measures: tuple[str, ...] = (),
) -> Reading:
    """The selected rows, labelled with the columns `by`, or else with their job's swept keys."""
    for name in by or ():
        if name not in (valid := (*results.axes, *_INSTANCE_KEYS, *_ALWAYS_APART)):
            raise InputError(unknown_name("column to group by", name, valid))
    keys = results.axes if by is None else [name for name in by if name not in _ALWAYS_APART]
    selection.apply(results)
    gather_optima(results)
    found = find_measures(results, measures)
    rows = _fetch(results, keys, found)
    warnings = [*filter(None, [warn_of_contradictions(results)]), *_warn_of_versions(rows)]

    studies = []
    identity = ["job", "problem", "sense", "quantity", "unit"]
    parts = rows.groupby(identity, observed=True, dropna=False).indices if len(rows) else {}
    for positions in parts.values():
        part = rows if len(parts) == 1 else rows.take(positions).reset_index(drop=True)
        job, problem, sense, quantity, unit = (part[name].iloc[0] for name in identity)
        labels = {
            name: _ordered(part[f"key {keys.index(name)}"])
            for name in (results.job_axes[job] if by is None else keys)
        }
        labels = {name: label for name, label in labels.items() if label.notna().any()}
        studies.append(
            Study(
                job,
                problem,
                Sense(sense),
                "objective" if pd.isna(quantity) else quantity,
                "" if pd.isna(unit) else unit,
                part.assign(solver=_ordered(part["solver"])),
                pd.DataFrame(labels, index=part.index),
                tuple(each for each in found if part[each.name].notna().any()),
            )
        )
    return Reading(sorted(studies, key=lambda s: (s.job, s.problem, s.quantity)), warnings)


def _fetch(results: Results, keys: Sequence[str], measures: Sequence[Measure]) -> pd.DataFrame:
    further = [f'selected.{quote_name(key)} AS "key {index}"' for index, key in enumerate(keys)]
    further += [f"{each.expression} AS {quote_name(each.name)}" for each in measures]
    query = f"""
        SELECT job, problem, sense, optima.quantity, optima.unit, solver, status, objective,
            lower_bound, upper_bound, gap, seconds, optima.rowid AS instance,
            best_objective, best_bound, proven_infeasible, contradicted,
            instance_file IS NOT NULL AS from_file, coalesce("sample", 0) AS sample,
            hash(instance_file, seed, "drop") AS placement,
            hash(params, scenario) AS point,
            if(seconds IS NULL, NULL, split_part(task_id, '-', 4)) AS version,
            {", ".join(further)}
        FROM selected JOIN optima USING (instance_id)
    """
    rows = as_frame(results.sql.sql(query).to_arrow_table(), categorical=True)
    # A crashed worker could not say what its instance measures, but its neighbours can.
    for neighbours in (["job", "problem", "point"], ["job", "problem"]):
        for name in ("quantity", "unit"):
            if rows[name].hasnans and rows[name].notna().any():
                known = rows.groupby(neighbours, observed=True)[name].transform("first")
                rows[name] = rows[name].fillna(known)
    return rows


def _warn_of_versions(rows: pd.DataFrame) -> list[str]:
    versions = rows.groupby(["job", "solver"], observed=True)["version"].nunique()
    warnings = [
        f"job {job}: the rows of {solver} come from {count} versions of its code, options or "
        "limits, and its means mix them; run the job again with all its samples"
        for job, solver, count in versions.reset_index().itertuples(index=False)
        if count > 1
    ]
    for warning in warnings:
        _log.warning(warning)
    return warnings


def _ordered(values: pd.Series) -> pd.Series:
    """As categories in the order that a reader expects: a.2 before a.10."""
    values = values.astype("category").cat.remove_unused_categories()
    return values.cat.reorder_categories(sorted(values.cat.categories, key=_natural), ordered=True)


def _natural(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    pieces = re.split(r"((?<![\w.])\d+(?:\.\d+)?(?:e-?\d+)?|\d+)", value)
    return [float(piece) if index % 2 else piece for index, piece in enumerate(pieces)], value
