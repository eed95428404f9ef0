"""Gives every stored solution of a job the values of the job's metrics.

This comes after the solving and reads the store, so a metric that is added or edited later takes
the same way, and nothing is solved again for it.
"""

import time
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any

import duckdb

from ...solvers.core.result import Result
from ..files.file_root import FileRoot
from ..spec.job import InstanceKey, Job, JobSolver
from ..store.metrics import add_values, register_values
from ..store.recall import Recall
from ..store.store import Store
from ..store.views import connect
from ..worker.rows import storable
from ..worker.tasks import Work
from .display import Display
from .local import run_tasks

Row = dict[str, Any]

_ROWS_PER_BATCH = 2000
_FLUSH_INTERVAL_S = 10.0


def measure_solutions(
    job: Job,
    store: Store,
    root: FileRoot,
    run_id: str | None = None,
    *,
    in_process: bool = False,
    retry_failed: bool = False,
    quiet: bool = False,
) -> int:
    """Returns the number of values that have failed, now or before. A shard names its run."""
    if not job.metrics:
        return 0
    sql, failed = connect(store.sound_parts()), 0
    register_values(sql, store, [metric.id for metric in job.metrics])
    for metric in job.metrics:
        pending, failed_before = _find_pending(sql, job, metric, run_id, retry_failed)
        failed += failed_before
        if pending:
            display = Display(f"metric {metric.label}", pending, pending, quiet=quiet)
            with display, closing(_results(sql, job, store, metric, root, in_process)) as results:
                failed += _keep(store, metric, results, display)
    return failed


def _find_pending(
    sql: duckdb.DuckDBPyConnection,
    job: Job,
    metric: JobSolver,
    run_id: str | None,
    retry_failed: bool,
) -> tuple[int, int]:
    """Fill the table `unmeasured`. Returns how many are to do, and how many stay failed."""
    sql.execute(
        """
        CREATE OR REPLACE TABLE unmeasured AS
        SELECT min(row_position) AS row_position, count(metric_id) > 0 AND NOT $retry AS failed
        FROM newest_rows LEFT JOIN (FROM metric_values WHERE metric_id = $metric) AS known
            USING (run_id, task_id)
        WHERE job = $job AND problem = $problem AND objective IS NOT NULL
            AND run_id = coalesce($run, run_id)
        GROUP BY run_id, task_id HAVING count(known.message) = count(metric_id)
        """,
        {
            "retry": retry_failed,
            "metric": metric.id,
            "job": job.name,
            "run": run_id,
            "problem": job.setting.problem,
        },
    )
    query = "SELECT count(*) FILTER (NOT failed), count(*) FILTER (failed) FROM unmeasured"
    return sql.execute(query).fetchall()[0]


def _results(
    sql: duckdb.DuckDBPyConnection,
    job: Job,
    store: Store,
    metric: JobSolver,
    root: FileRoot,
    in_process: bool,
) -> Generator[tuple[Row, Result], None, None]:
    recall, waiting = Recall(store), deque[Row]()

    def keys(batches: Iterable[Any]) -> Iterator[InstanceKey]:
        for row in (row for batch in batches for row in batch.to_pylist()):
            waiting.append(row)
            yield InstanceKey(0, recall.point(row), row["drop"], row["sample"], row["solution"])

    chosen = "FROM stored_rows JOIN unmeasured USING (row_position) WHERE NOT failed"
    for (seed,) in sql.execute(f"SELECT DISTINCT seed {chosen}").fetchall():
        batches = sql.sql(f"""
            SELECT run_id, task_id, instance_id, instance_file, instance_digest, scenario, "drop",
                "sample", solution, problem
            {chosen} AND seed = {seed:d}
        """).to_arrow_reader(_ROWS_PER_BATCH)
        setting = replace(job.setting, seed=seed)
        with run_tasks(
            setting, root, metric, keys(batches), Work.MEASURE, in_process=in_process
        ) as outcomes:
            for _, outcome in outcomes:
                yield waiting.popleft(), outcome.result


def _keep(
    store: Store, metric: JobSolver, results: Iterator[tuple[Row, Result]], display: Display
) -> int:
    """Store the values as they come, also on an interruption. Returns the number of failures."""
    values: list[Row] = []
    flushed_s, failed = time.monotonic(), 0
    try:
        for row, result in results:
            names = {"run_id": row["run_id"], "task_id": row["task_id"], "metric_id": metric.id}
            message = storable(result.message)
            if result.status.failed:
                failed += 1
                failure = {
                    "solver": f"metric {metric.label}",
                    "status": "error",
                    "message": message,
                }
                display.failure(row | failure | {"traceback": result.traceback})
            numbers = [{"key": key, "value": value} for key, value in result.metrics.items()]
            values += [names | each for each in numbers or [{"message": message}]]
            display.advance(1)
            if time.monotonic() - flushed_s > _FLUSH_INTERVAL_S:
                add_values(store, values)
                values, flushed_s = [], time.monotonic()
    finally:
        if values:
            add_values(store, values)
    return failed
