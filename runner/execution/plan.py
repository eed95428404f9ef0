"""Compares a job with a store: which tasks are answered, and which are left."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from ...channel.arrays import Ints
from ..spec.job import Job
from ..store.schema import SCHEMA
from ..store.views import FAILED, connect, quote_name, register_certificates, register_job
from ..worker.rows import labels


@dataclass(frozen=True)
class Plan:
    job: Job
    pending: list[Ints]
    """For each solver, the positions of the instances that it has yet to solve."""
    relabelled: Iterator[dict[str, Any]]
    """Copies, under this job's labels, of rows that answer its tasks under other labels."""
    newest_stored_at: datetime = datetime.min.replace(tzinfo=UTC)

    @property
    def pending_count(self) -> int:
        return sum(positions.size for positions in self.pending)

    @property
    def worst_case_s(self) -> float:
        """Of one worker's time, if every pending task runs to its limit."""
        pairs = zip(self.job.solvers, self.pending, strict=True)
        return sum(solver.time_limit_s * positions.size for solver, positions in pairs)


def make_plan(
    job: Job,
    parts: Sequence[Path],
    certificates: Sequence[Path] = (),
    *,
    retry_failed: bool = False,
) -> Plan:
    """A task is answered by any row of the same content, whichever job or label it bears.

    Where its solver certifies, the row must also have a certificate, unless it has failed.
    """
    if not parts:
        return Plan(job, [np.arange(job.instance_count)] * len(job.solvers), iter(()))
    sql = connect(parts)
    register_job(sql, job)
    answers = f"NOT {FAILED}" if retry_failed else "true"
    if certifying := [index for index, solver in enumerate(job.solvers) if solver.certify]:
        register_certificates(sql, certificates)
        answers += f"""
            AND (solver_index NOT IN {certifying} OR {FAILED}
                OR run_id || task_id IN (SELECT run_id || task_id FROM stored_certificates))
        """
    sql.execute(f"""
        CREATE TABLE answers AS
        SELECT solver_index,
            (point_index * {job.drops:d} + "drop") * {job.samples:d} + "sample" AS position,
            bool_or(current) AS current,
            arg_max(row_position, stored_at) AS newest_position
        FROM job_rows WHERE {answers}
        GROUP BY ALL
    """)
    answered = sql.execute("SELECT solver_index, position FROM answers").fetchnumpy()
    missing = np.ones((len(job.solvers), job.instance_count), dtype=np.bool_)
    missing[answered["solver_index"], answered["position"]] = False
    [(newest_us,)] = sql.execute("SELECT epoch_us(max(stored_at)) FROM stored_rows").fetchall()

    def relabelled() -> Iterator[dict[str, Any]]:
        if not sql.execute("FROM answers WHERE NOT current LIMIT 1").fetchall():
            return
        batches = sql.sql(f"""
            SELECT solver_index, position, {", ".join(map(quote_name, SCHEMA.names))}
            FROM stored_rows JOIN answers ON row_position = newest_position WHERE NOT current
        """).to_arrow_reader(10_000)
        for row in (
            row for batch in batches for row in batch.drop_columns("stored_at").to_pylist()
        ):
            solver, key = (
                job.solvers[row.pop("solver_index")],
                job.instance_key(row.pop("position")),
            )
            row["trace"] = [tuple(point.values()) for point in row["trace"] or ()]
            yield row | labels(job.setting, solver, key)

    newest = datetime.fromtimestamp((newest_us or 0) / 1e6, UTC)
    return Plan(job, [np.flatnonzero(row) for row in missing], relabelled(), newest)
