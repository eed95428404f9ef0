"""Checks the solutions and certificates of a store, on all processors."""

import functools
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing

from ....inputs.errors import InputError
from ....solvers.core.audit import Audit, Judges, audit
from ....solvers.core.problem import Problem
from ....solvers.own.problem import OwnProblem
from ...execution.display import Display
from ...runtime.allocation import default_workers
from ...spec.job import REVISION_LENGTH, Point
from ...store.problems import StoredProblem, stored_problem
from ...store.recall import Recall, instance_at
from ...store.views import Results
from ..rows.parallel import in_processes
from ..rows.stored_row import Row, describe
from .evidence import count_rows, rows_with_evidence

_Task = tuple[Row, Point | str, StoredProblem]
"""A row, with where its instance comes from, or why that is not known, and its problem."""


def verify_rows(
    results: Results, report: Callable[[str], None], workers: int | None, *, quiet: bool
) -> Counter[str]:
    """Audit the selected rows, and `report` each fault. With 0 workers, in this process."""
    if workers is not None and workers < 0:
        raise InputError(f"the number of workers cannot be {workers}")
    total, counts = count_rows(results), Counter[str]()
    workers = min(default_workers(1) if workers is None else workers, total)
    with (
        Display("verify", total, total, quiet=quiet, resumes=False) as display,
        closing(in_processes(_audit, _tasks(results), workers)) as audits,
    ):
        for (row, *_), (faults, own) in audits:
            counts += own
            for fault in faults:
                report(f"job {row['job']}, {describe(results, row)}: {fault}")
            display.advance(1)
    return counts


def _tasks(results: Results) -> Iterator[_Task]:
    recall, problems = Recall(results.store), dict[tuple[str, str], StoredProblem]()
    for row in rows_with_evidence(results):
        if (key := (row["problem"], row["instance_id"][:REVISION_LENGTH])) not in problems:
            problems[key] = stored_problem(results.store, results.records, row)
            if isinstance(problem := _loaded(problems[key]), OwnProblem):
                problem.parts()  # Without its file no row can be checked, and none has failed.
        try:
            yield row, recall.point(row), problems[key]
        except (InputError, ValueError) as error:
            yield row, str(error), problems[key]


@functools.cache
def _loaded(stored: StoredProblem) -> Problem:
    """Once in each process."""
    return stored.problem


def _audit(row: Row, point: Point | str, stored: StoredProblem) -> Audit:
    if isinstance(point, str):
        return Audit([f"its instance cannot be made: {point}"], Counter(rows=1, failed=1))
    problem = _loaded(stored)
    judges = Judges(problem.solution.from_dict, problem.check, problem.verifier)
    return audit(row, problem.adopted(instance_at(point, row)), judges)
