"""What the records of a store's runs say about its rows."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ...inputs.data_file import DataFile, Folder
from ...inputs.errors import InputError
from ...solvers.problems import find_problem
from ..spec.job import Revision
from ..spec.model import Spec
from ..spec.points import scenario_points
from ..spec.scenarios import Scenarios

Record = Mapping[str, Any]


class LastRun(NamedTuple):
    """The tasks of a job's last run."""

    points: list[str] | None
    """Their ids. None stands for the newest version of each point."""
    drops: int
    samples: int
    solvers: dict[str, str]
    """The id under each label."""


def last_runs(records: Iterable[Record]) -> dict[str, LastRun]:
    """By job. An import of solutions counts only for a job that never ran."""
    ordered = sorted(records, key=lambda record: "imported" not in record)
    last = {record["job"]: record for record in ordered if {"job", "spec", "solvers"} <= {*record}}
    return {
        job: LastRun(
            record.get("points") or _points_of_spec(record["spec"]),
            record["spec"].get("drops", 1),
            record["spec"].get("samples", 1),
            record["solvers"],
        )
        for job, record in last.items()
    }


def solver_revisions(records: Iterable[Record]) -> dict[tuple[str, str], Revision]:
    """The code that stands behind each solver id of each problem."""
    revisions: dict[tuple[str, str], Revision] = {}
    for record in records:
        problem = record.get("spec", {}).get("problem")
        for label, solver_id in record.get("solvers", {}).items():
            if "revisions" in record:
                revisions[problem, solver_id] = Revision(*record["revisions"][label])
            else:
                revisions.setdefault((problem, solver_id), _revision_of_spec(record["spec"], label))
    return revisions


def is_outdated(problem: str, revision: Revision) -> bool:
    """Whether a built-in method has been corrected since."""
    with suppress(InputError):
        return any(
            method.name == revision.method and method.version > revision.version
            for method in find_problem(problem).methods
        )
    return False


# The first release recorded neither `points` nor `revisions`, so they are worked out from its spec.


def _points_of_spec(written: Record) -> list[str] | None:
    with suppress(InputError):
        spec = Spec.parse(written)
        # A record is never a reason to run code, and that release had no draws of users.
        if spec.problem and not spec.instances and "draw" not in json.dumps(written):
            points = scenario_points(
                spec, Scenarios(find_problem(spec.problem), spec.seed, _NoFiles(Path()))
            )
            return [point.id for point in points]
    return None


def _revision_of_spec(spec: Record, label: str) -> Revision:
    with suppress(InputError):
        for entry in spec.get("solvers", ()):
            stem = entry.get("label") or entry["name"]
            if label == stem or (entry.get("sweep") and label.startswith(f"{stem}(")):
                return Revision(find_problem(spec["problem"]).method(entry["name"]).name, 1)
    return Revision()


@dataclass
class _NoFiles(Folder):
    def read(self, written: str) -> DataFile:
        raise InputError("a record names its files, and does not say what they held")
