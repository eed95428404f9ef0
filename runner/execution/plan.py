"""Compares a job with a store: which tasks are answered, and which are left."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import numpy as np
import pyarrow as pa

from ...channel.arrays import Bools, Ints
from ..spec.job import Job
from ..store.kept import KeptInstances
from ..store.schema import SCHEMA
from ..store.store import Store
from ..store.views import FAILED, connect, quote_name, register_certificates, register_job
from ..worker.rows import labels
from .shard import WHOLE, Shard


@dataclass(frozen=True)
class Plan:
    job: Job
    pending: list[Ints]
    """For each solver, the positions of the instances that it has yet to solve."""
    relabelled: Iterator[dict[str, Any]]
    """Copies, under this job's labels, of rows that answer its tasks under other labels."""
    newest_stored_at: datetime = datetime.min.replace(tzinfo=UTC)
    kept: Collection[str] = ()
    """The digests of the instances that the store keeps, if the job has such."""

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
    store: Store | None,
    shard: Shard = WHOLE,
    *,
    retry_failed: bool = False,
    set_aside: bool = False,
) -> Plan:
    """A task is answered by any row of the same content, whichever job or label it bears.

    Unless it has failed, the row must also have its certificate and its kept instance, where it
    needs them. With `set_aside`, damaged parts move out of the way.
    """
    missing = np.ones((len(job.solvers), job.instance_count), dtype=np.bool_)
    if store is None or not (parts := store.sound_parts(set_aside=set_aside)):
        return Plan(job, _own(job, shard, missing), iter(()))
    sql = connect(parts)
    register_job(sql, job)
    answers = f"NOT {FAILED}" if retry_failed else "true"
    if certifying := [index for index, solver in enumerate(job.solvers) if solver.certify]:
        register_certificates(sql, store.sound_parts("certificates", set_aside=set_aside))
        answers += f"""
            AND (solver_index NOT IN {certifying} OR {FAILED}
                OR run_id || task_id IN (SELECT run_id || task_id FROM stored_certificates))
        """
    kept: Collection[str] = ()
    if keeping := [index for index, point in enumerate(job.points) if point.is_kept]:
        kept = KeptInstances(store, set_aside=set_aside).places.keys()
        sql.register("kept", pa.table({"digest": pa.array(kept, pa.string())}))
        sql.register("keeping", pa.table({"point": keeping}))
        answers += f"""
            AND (point_index NOT IN (FROM keeping) OR {FAILED} OR instance_digest IN (FROM kept))
        """
    sql.execute(f"""
        CREATE TABLE answers AS
        SELECT solver_index,
            (point_index * {job.drops:d} + "drop") * {job.samples:d} + "sample" AS position,
            bool_or(current) AS current,
            arg_max(row_position, stored_at) AS newest_position
        FROM job_rows WHERE {shard.condition(job)} AND {answers}
        GROUP BY ALL
    """)
    answered = sql.execute("SELECT solver_index, position FROM answers").fetchnumpy()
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
    return Plan(job, _own(job, shard, missing), relabelled(), newest, kept)


def _own(job: Job, shard: Shard, missing: Bools) -> list[Ints]:
    pending = map(np.flatnonzero, missing)
    return [each[shard.has(job, solver, each)] for solver, each in enumerate(pending)]
