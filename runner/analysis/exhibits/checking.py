"""Finds the mistakes in a spec's figures and tables before anything is solved."""

import ast
import json
import logging
from collections import Counter
from dataclasses import replace

import duckdb

from ....inputs.errors import InputError, match_name, unknown_name, within
from ....inputs.units import unit_of
from ....solvers.core.progress import COUNTERS
from ...spec.exhibits import TRACED, FigureSpec, Listed, TableSpec
from ...spec.job import Job
from ...store.axes import axis_column, column_name, parsed
from ...store.schema import SCHEMA
from ..formats.units import multiples
from ..formats.words import value_text
from ..rows.sql import refuse_writing
from ..statistics.cells import require_key
from ..statistics.estimates import require_statistic
from ..statistics.measures import BUILT_IN, FAMILIES, Measure
from ..statistics.series import is_known, require_known
from ..statistics.studies import SCENARIO
from ..statistics.units import require_unit, units_of
from .writing import file_stem

_log = logging.getLogger(__name__)


def checked(job: Job) -> Job:
    """The job, less any exhibit that its overrides have left with nothing to show."""
    if not job.exhibits:
        return job
    facts, kept, counts = _Facts(job), [], Counter[str]()
    for spec in job.exhibits:
        section = "figures" if isinstance(spec, FigureSpec) else "tables"
        counts[section] += 1
        try:
            with within(section, counts[section] - 1):
                kept.append(facts.checked(facts.without_strangers(spec) if job.reshaped else spec))
        except InputError as error:
            if not job.reshaped:
                raise InputError(f"{job.name}: {error}") from None
            _log.warning(f"{job.name}: left out after --set: {error}")
    files = Counter(f"{file_stem(job.name, spec)}.{kind}" for spec in kept for kind in spec.formats)
    named = {spec.name for spec in kept}
    for file, count in files.items():
        if count > 1 and file.rpartition(".")[0] in named:
            raise InputError(f"{job.name}: two figures or tables would be written to {file}")
    return replace(job, exhibits=tuple(kept))


class _Facts:
    """What the rows of a job will have."""

    def __init__(self, job: Job) -> None:
        self._job, self._problem = job, job.setting.find_problem()
        points = [json.loads(point.params_json) for point in job.points]
        self._axes = {column_name(key): [point.get(key) for point in points] for key in points[0]}
        self._solvers = [solver.label for solver in job.solvers]
        values = [value for own in self._axes.values() for value in axis_column(own).to_pylist()]
        files = [point.file_name for point in job.points if point.file_name]
        self._names = dict.fromkeys([*self._solvers, *map(value_text, values), *files])

    def without_strangers(self, spec: Listed) -> Listed:
        """With no mention of a solver or a value that the job no longer has."""
        known = {*self._names, *spec.parts}
        names = {old: new for old, new in spec.names.items() if is_known(old, known)}
        known |= {*names, *names.values()}
        changes = {"names": names, "order": tuple(name for name in spec.order if name in known)}
        if solvers := tuple(name for name in spec.solvers if name in self._solvers):
            changes["solvers"] = solvers
        if isinstance(spec, FigureSpec):
            changes["styles"] = {name: each for name, each in spec.styles.items() if name in known}
        return spec.model_copy(update=changes)

    def checked(self, spec: Listed) -> Listed:
        if spec.job not in (None, self._job.name):
            raise InputError("can only be the spec's own job", ("job",))
        for solver in spec.solvers:
            if solver not in self._solvers:
                raise InputError(unknown_name("solver", solver, self._solvers), ("solvers",))
        for key in spec.keys:
            require_key(key, self._axes)
            if key.startswith(SCENARIO):
                match_name(
                    "parameter", key.split(".")[1], parsed(self._job.points[0].scenario_json)
                )
        if set(spec.keys) <= {*self._axes, "solver", "instance_file"}:
            require_known(spec, self._names)
        if spec.where:
            self._require_condition(spec.where)
        if isinstance(spec, TableSpec):
            measures = [self._measure(name, statistic, spec) for statistic, name in spec.entries]
            for unit in spec.unit:
                self._require_unit(unit, measures)
            if spec.columns in (spec.rows or ()):
                raise InputError(f"{spec.columns} cannot run both down and across")
            for name in spec.best_of:
                match_name("value", name, spec.value)
        else:
            self._check_figure(
                spec, [self._measure(n, spec.statistic, spec) for n in spec.measures]
            )
        return spec

    def _check_figure(self, spec: FigureSpec, measures: list[Measure]) -> None:
        if spec.styles or spec.math:  # Matplotlib is slow to import.
            from ..figures.drawing import require_mathematics
            from ..figures.looks import require_colours

            require_colours(spec)
            texts = (spec.xlabel, spec.ylabel, spec.title, *spec.names.values())
            for text in filter(None, texts) if spec.math else ():
                require_mathematics(text)
        self._require_unit(spec.unit, measures[:1])
        if spec.kind == "instance" and self._problem.instance_picture is None:
            raise InputError(f"{self._problem.name} has no picture of an instance", ("kind",))
        if spec.kind == "bounds":
            match_name("measure of bounds", spec.measure, TRACED)
            field = match_name("x of bounds", spec.x or "seconds", ("seconds", "iteration"))
            measures = [Measure(field)]
        elif spec.kind == "profile":
            match_name("measure of a profile", spec.measure, ("distance", "seconds"))
        if spec.kind not in ("line", "bar"):
            self._require_unit(spec.x_unit, measures[-1:])
        else:
            keys = [spec.x] if spec.x else list(self._axes) or ["solver"]
            units = (unit for key in keys for unit in multiples(unit_of(key) or ""))
            require_unit(spec.x_unit, units, " or ".join(keys))

    def _measure(self, name: str, statistic: str, spec: Listed) -> Measure:
        family, _, key = name.partition(".")
        own = self._own_metric_names()
        if "/" in name and name not in own:
            measure, _ = (self._measure(part, statistic, spec) for part in name.split("/", 1))
        elif name in BUILT_IN:
            measure = Measure(name)
        elif family in FAMILIES and key:
            measure = Measure(key, family)
        elif name.partition("[")[0] in (*self._problem.metrics, *own):
            measure = Measure(name, "metrics")
        elif name in COUNTERS:
            measure = Measure(name, "counters")
        else:
            valid = [
                *BUILT_IN,
                *self._problem.metrics,
                *(m.label for m in self._job.metrics),
                *COUNTERS,
            ]
            hint = unknown_name("measure", name, valid)
            raise InputError(f"{hint} (counters.NAME and metrics.NAME are taken on trust)")
        require_statistic(measure, statistic)
        is_users = measure.family == "metrics" and measure.key not in self._problem.metrics
        if is_users and (statistic in ("worst", "wins") or getattr(spec, "best", None) is True):
            raise InputError(f"only you know which end of {name} is better; ask for min or max")
        return measure

    def _own_metric_names(self) -> set[str]:
        """Their own, and any word in their code that may be a key of what they return."""
        names = {metric.label for metric in self._job.metrics}
        names |= {key for m in self._problem.optional_metrics if m.name in names for key in m.keys}
        for code in (metric.code for metric in self._job.metrics if metric.code):
            for node in (node for tree in code.modules() for node in ast.walk(tree)):
                if isinstance(node, ast.keyword | ast.Constant):
                    names.add(str(node.arg if isinstance(node, ast.keyword) else node.value))
        return names

    def _require_unit(self, name: str | None, measures: list[Measure]) -> None:
        units = (unit for each in measures for si in self._job.units for unit in units_of(each, si))
        require_unit(name, units, " or ".join(each.key for each in measures))

    def _require_condition(self, where: str) -> None:
        refuse_writing(where, "where")
        empty = SCHEMA.empty_table()
        for name, values in self._axes.items():
            empty = empty.append_column(name, axis_column(values)[:0])
        try:
            sql = duckdb.connect(config={"enable_external_access": False})
            sql.from_arrow(empty).filter(where).fetchall()
        except duckdb.Error as error:
            raise InputError(str(error).splitlines()[0], ("where",)) from None
