"""Checks the solutions and certificates of a store, on all processors."""

import functools
import itertools
import logging
import multiprocessing
import os
import signal
import threading
import time
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from contextlib import closing

from ....inputs.errors import InputError
from ....solvers.core.audit import Audit, Judges, audit
from ....solvers.core.problem import Problem
from ....solvers.own.problem import OwnProblem
from ...execution.display import Display
from ...runtime.cpus import default_workers
from ...spec.job import REVISION_LENGTH, Point
from ...store.problems import StoredProblem, stored_problem
from ...store.recall import Recall, instance_at
from ...store.views import Results
from ..rows.stored_row import Row, describe
from .evidence import count_rows, rows_with_evidence

_Task = tuple[Row, Point | str, StoredProblem]
"""A row, with where its instance comes from, or why that is not known, and its problem."""

_BATCH_S, _LARGEST_BATCH = 0.2, 200
_BATCHES_PER_WORKER = 2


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
        closing(_audits(_tasks(results), workers)) as audits,
    ):
        for row, (faults, own) in audits:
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


def _audits(tasks: Iterator[_Task], workers: int) -> Generator[tuple[Row, Audit], None, None]:
    """Batches grow from one task to a length of about `_BATCH_S`."""
    if not workers:
        yield from ((task[0], _audit(*task)) for task in tasks)
        return
    running: dict[Future[tuple[list[Audit], float]], list[_Task]] = {}
    others, size = set(multiprocessing.active_children()), 1
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker) as pool:
        try:
            while (batch := list(itertools.islice(tasks, size))) or running:
                if batch:
                    running[pool.submit(_audit_batch, batch)] = batch
                if batch and len(running) < _BATCHES_PER_WORKER * workers:
                    continue
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    (audits, seconds), rows = (
                        future.result(),
                        [row for row, *_ in running.pop(future)],
                    )
                    size = max(
                        1, min(int(len(rows) * _BATCH_S / seconds), 2 * size, _LARGEST_BATCH)
                    )
                    yield from zip(rows, audits, strict=True)
        except BrokenExecutor:
            raise InputError("a process that verifies was killed; try fewer --workers") from None
        finally:
            if running:  # One certificate can take hours.
                for child in set(multiprocessing.active_children()) - others:
                    child.terminate()


def _start_worker() -> None:
    """Ctrl-C is for the parent to answer, and a parent that is killed takes its workers along."""
    logging.getLogger(stored_problem.__module__).disabled = True  # The parent has warned.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _audit_batch(tasks: list[_Task]) -> tuple[list[Audit], float]:
    started_s = time.perf_counter()
    return [_audit(*task) for task in tasks], time.perf_counter() - started_s


def _audit(row: Row, point: Point | str, stored: StoredProblem) -> Audit:
    if isinstance(point, str):
        return Audit([f"its instance cannot be made: {point}"], Counter(rows=1, failed=1))
    problem = _loaded(stored)
    judges = Judges(problem.solution.from_dict, problem.check, problem.verifier)
    return audit(row, problem.adopted(instance_at(point, row)), judges)
