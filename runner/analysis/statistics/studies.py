"""Splits a store into studies: the largest sets of rows whose objectives may be averaged."""

import json
import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ....channel.arrays import Bools, Floats, Ints
from ....inputs.errors import InputError, unknown_name
from ....solvers.core.result import Sense, Status
from ....solvers.own.instance import is_own
from ...spec.exhibits import ITEM
from ...store.views import POINT_ID, SOLVER_ID, Results, quote_name, quote_text
from ..formats.numbers import label
from ..rows.frames import as_frame
from ..rows.selection import EVERYTHING, Selection
from .lineage import LATEST_HINT, SETTINGS, of_earlier_spec, version_warnings
from .measures import BUILT_IN, Measure, find_measures
from .optimum import INSTANCE_KEY, contradiction_warnings, with_optima
from .ordering import ordered, written_orders

_IDENTITY = ["job", "problem", "sense", "quantity", "unit"]
_ALWAYS_APART = (*_IDENTITY, "solver")
INSTANCE_KEYS = ("seed", "drop", "sample", "instance_file", "instance_id")
SCENARIO = "scenario."
"""Before a parameter that is not swept, as a key whose values are text."""
# Imported solutions have no time, and each is named by its own content.
_LINEAGE = f"""
    seed, {POINT_ID} AS point_id, if(seconds IS NULL, NULL, {SOLVER_ID}) AS solver_id,
    hash({SETTINGS}) AS settings
"""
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
    """A row's outcome and measures, beside what `with_optima` adds about its instance.

    `earlier` marks the rows of scenarios that the job's last run no longer had.
    """
    labels: pd.DataFrame
    """For each of `rows`, the values by which it is grouped, as ordered categories."""
    measures: tuple[Measure, ...]
    against_best_known: bool = False
    """Whether it is a user's problem without any bound, so that distances are from solutions."""

    @property
    def reference(self) -> str:
        """What its distances are from."""
        return "best known solution" if self.against_best_known else "optimum"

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

    @property
    def proven(self) -> Bools:
        """The rows that have a bound, or a proof that there is no solution."""
        infeasible = (self.rows["status"] == Status.INFEASIBLE.value).to_numpy()
        return infeasible | np.isfinite(self.numbers(self.bound_column))

    @property
    def certified(self) -> Bools:
        """Those of them whose certificate proves all of that."""
        return self.proven & self.rows["is certified"].to_numpy(bool)

    def numbers(self, column: str) -> Floats:
        return self.rows[column].to_numpy(np.float64)

    def of_solvers_with(self, rows: Bools) -> Bools:
        """All rows of the solvers that have one of these."""
        solver = self.rows["solver"].cat.codes.to_numpy()
        return (np.bincount(solver, rows) > 0)[solver]

    def pools_specs(self, by: Sequence[str] = ()) -> bool:
        """Whether a mean for each solver and value of `by` mixes the last spec with an earlier."""
        earlier = self.rows.loc[:, "earlier"]
        if earlier.nunique() < 2:
            return False
        keys = [self.rows["solver"], *(self.labels[name] for name in by)]
        return max(earlier.groupby(keys, observed=True, dropna=False).nunique()) > 1

    @property
    def pooling_warning(self) -> str:
        return (
            f"job {self.job}: its spec was edited, and these figures pool scenarios of an earlier "
            f"spec with those of the last run; {LATEST_HINT}"
        )

    def varies(self, key: str, within: Sequence[str]) -> bool:
        """Whether `key` has several values for one value of the others, which a pair's has not."""
        labels = self.labels.assign(solver=self.rows["solver"])
        points = labels.loc[:, [*within, key]].drop_duplicates()
        return bool(points.duplicated(list(within)).any()) if within else len(points) > 1

    def measure(self, name: str) -> Measure:
        """The one of its measures that goes by this name or key."""
        if name in BUILT_IN:
            return Measure(name)
        matches = [each for each in self.measures if name in (each.name, each.key)]
        if not matches and "/" in name:
            above, below = map(self.measure, name.split("/", 1))
            return replace(above, per=below)
        if any(each.item_of and each.item_of[0] == name for each in self.measures) and not matches:
            raise InputError(f"{name} has a number for each item; use the key {ITEM}, or {name}[N]")
        if len(matches) != 1:
            choices = " or ".join(each.name for each in matches or self.measures)
            raise InputError(
                f"{name} is not one measure of these rows; give {choices or 'another'}"
            )
        return matches[0]

    def by_item(self) -> "Study":
        """With each row once for each item of its metrics, and the item as a label."""
        itemised = {each: each.item_of for each in self.measures if each.item_of}
        if not (items := list(dict.fromkeys(item for _, item in itemised.values()))):
            raise InputError(f"no measure here has a number for each {ITEM}")
        wholes = list(dict.fromkeys(Measure(name, "metrics") for name, _ in itemised.values()))
        columns = {
            whole.name: self.rows.reindex(columns=[f"{whole.name}[{item}]" for item in items])
            .to_numpy(np.float64)
            .ravel()
            for whole in wholes
        }
        values = [int(item) for item in items] if all(map(str.isdecimal, items)) else items
        narrow = replace(self, rows=self.rows.drop(columns=[each.name for each in itemised]))
        long = narrow.take(np.arange(len(self.rows)).repeat(len(items)))
        return replace(
            self,
            rows=long.rows.assign(**columns),
            labels=long.labels.assign(**{ITEM: ordered(pd.Series(values * len(self.rows)))}),
            measures=(*(each for each in self.measures if each not in itemised), *wholes),
        )

    def take(self, positions: Ints) -> "Study":
        rows, labels = (
            each.take(positions).reset_index(drop=True) for each in (self.rows, self.labels)
        )
        return replace(self, rows=rows, labels=labels)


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
    *,
    warn: bool = True,
) -> Reading:
    """The selected rows, labelled with the columns `by`, or else with their job's swept keys."""
    for name in by or ():
        valid = (*results.axes, *INSTANCE_KEYS, *_ALWAYS_APART)
        if name not in valid and not name.startswith(SCENARIO):
            raise InputError(unknown_name("column to group by", name, valid))
    keys = results.axes if by is None else [name for name in by if name not in _ALWAYS_APART]
    selection.apply(results)
    found = find_measures(results, measures)
    kinds, rows = _fetch(results, keys, found)
    rows = with_optima(results, rows)
    kinds["earlier"] = of_earlier_spec(results, kinds)
    warnings = contradiction_warnings(results, rows) + version_warnings(results, kinds)
    for warning in warnings if warn else ():
        _log.warning(warning)

    orders = written_orders(results.records)
    studies = []
    for _, own in kinds.loc[~kinds.index.duplicated()].groupby(_IDENTITY, dropna=False):
        job = own["job"].iloc[0]
        names = results.job_axes[job] if by is None else keys
        columns = {name: own.loc[:, f"key {keys.index(name)}"] for name in names}
        columns = {name: values for name, values in columns.items() if values.notna().any()}
        columns |= {name: own.loc[:, name] for name in ("solver", "status")}
        columns |= {n: v.map(_scenario_text) for n, v in columns.items() if n.startswith(SCENARIO)}
        categories = {name: ordered(v, orders.get((job, name), ())) for name, v in columns.items()}
        studies.append(_study(own, pd.DataFrame(categories), rows, found))
    return Reading(studies, warnings)


def _scenario_text(text: str | None) -> str:
    """A range is "100 to 2000"."""
    try:
        value = json.loads(text or "null")
    except (ValueError, TypeError):
        return label(text)
    is_range = isinstance(value, dict) and "uniform" in value
    return " to ".join(map(label, value["uniform"])) if is_range else label(value)


def _study(
    kinds: pd.DataFrame, categories: pd.DataFrame, rows: pd.DataFrame, measures: Sequence[Measure]
) -> Study:
    """The rows of these kinds, each with the categories of its kind."""
    job, problem, sense, quantity, unit = kinds[_IDENTITY].iloc[0]
    kind = kinds.index.get_indexer(pd.Index(rows["kind"]))
    if (kind < 0).any():
        rows, kind = rows.loc[kind >= 0].reset_index(drop=True), kind[kind >= 0]
    labels = categories.take(kind).reset_index(drop=True)
    return Study(
        job,
        problem,
        Sense(sense),
        "objective" if pd.isna(quantity) else quantity,
        "" if pd.isna(unit) else unit,
        rows.assign(
            solver=labels.pop("solver"),
            status=labels.pop("status"),
            earlier=kinds["earlier"].to_numpy(bool)[kind],
        ),
        labels,
        tuple(
            each
            for each in measures
            if not each.expression or rows[each.name].notna().to_numpy().any()
        ),
        is_own(problem) and not rows["best_bound"].notna().to_numpy().any(),
    )


def _key_sql(key: str) -> str:
    if not key.startswith(SCENARIO):
        return quote_name(key)
    pointer = key.removeprefix("scenario").replace(".", "/")
    return f"json_extract_string(scenario, {quote_text(pointer)})"


def _fetch(
    results: Results, keys: Sequence[str], measures: Sequence[Measure]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each kind of row with its text, and each row with its numbers and the key of its kind.

    Text would otherwise fill most of the memory that a million rows take.
    """
    texts = ", ".join([*_IDENTITY, "solver", "status"])
    point = "hash(instance_file, params, scenario)"
    kind = f"hash({', '.join([texts, point, *map(_key_sql, keys)])}) AS kind"
    labels = [f'{_key_sql(key)} AS "key {index}"' for index, key in enumerate(keys)]
    further = [
        f"{each.expression} AS {quote_name(each.name)}" for each in measures if each.expression
    ]
    kinds_query = f"""
        SELECT DISTINCT {kind}, {texts}, {point} AS point, {_LINEAGE},
            {", ".join(labels)}
        FROM selected
    """
    certified, source = "false", "selected"
    if results.has_certificates:
        certified = 'coalesce("is certified", false)'
        source += """
            LEFT JOIN (SELECT run_id, task_id, complete AS "is certified" FROM certificates)
            USING (run_id, task_id)
        """
    rows_query = f"""
        SELECT {kind}, {INSTANCE_KEY} AS instance_key, sense = 'max' AS maximised,
            objective, lower_bound, upper_bound, gap, seconds,
            instance_file IS NOT NULL AS from_file, coalesce("sample", 0) AS sample,
            hash(instance_file, seed, "drop") AS placement, {certified} AS "is certified",
            {", ".join(further)}
        FROM {source}
    """
    kinds = as_frame(results.sql.sql(kinds_query).to_arrow_table()).set_index("kind").sort_index()
    # A crashed worker could not say what its instance measures, but its neighbours can.
    for neighbours in (["job", "problem", "point"], ["job", "problem"]):
        for name in ("quantity", "unit"):
            kinds[name] = kinds[name].fillna(kinds.groupby(neighbours)[name].transform("first"))
    return kinds, as_frame(results.sql.sql(rows_query).to_arrow_table())
