"""Runs a job into a store: only what is missing, and so that any interruption can be resumed."""

import math
import re
import time
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from ...inputs.errors import InputError
from ..cluster.session import DEFAULT_WAIT_S, ray_session
from ..files.file_root import FileRoot
from ..own.loading import require_not_loading
from ..own.staleness import require_as_written
from ..spec.job import Job
from ..store.recall import keep_sources
from ..store.store import Store, StoreName
from ..store.views import Results, open_results
from ..store.writer import RowWriter
from ..worker.rows import RowMaker
from ..worker.tasks import peak_memory_mb
from .backlog import Backlog
from .display import Display
from .local import run_tasks
from .measuring import measure_solutions
from .plan import Plan, make_plan
from .provenance import recorded_run
from .shard import WHOLE, Shard


@dataclass(frozen=True)
class RunOptions:
    """How a job is run. None of this changes a result."""

    workers: int | None = None
    """At most so many; by default one for each CPU. With 0, tasks run in this process."""
    address: str | None = None
    retry_failed: bool = False
    wait_s: float = DEFAULT_WAIT_S
    quiet: bool = False
    shard: Shard = WHOLE

    def __post_init__(self) -> None:
        if self.workers is not None and self.workers < 0:
            raise InputError(f"the number of workers cannot be {self.workers}")
        if self.workers == 0 and self.address:
            raise InputError("0 workers means this process, so it does not go with an address")
        if not 0 <= self.wait_s <= math.inf:
            raise InputError(f"the time to wait cannot be {self.wait_s}")


class Finished(NamedTuple):
    results: Results
    """The job's own rows."""
    failed_metrics: int
    left: int = 0
    """The tasks that have no row yet, since they are other shards'."""


def default_store(job: Job) -> Path:
    return Path("stores", re.sub(r"[^\w.-]+|^\.+", "_", job.name))


def run_job(
    job: Job, out: StoreName, options: RunOptions, root: FileRoot | None = None
) -> Finished:
    """`root` is given where the user's files are a copy."""
    require_not_loading()
    root = root or FileRoot()
    _require_runnable(job, in_process=options.workers == 0)
    store = Store.create(out)
    plan = make_plan(job, store, options.shard, retry_failed=options.retry_failed, set_aside=True)
    keep_sources(store, job, root)
    with (
        recorded_run(store, job, root, plan.pending_count) as record,
        Display(
            _title(job, options.shard),
            options.shard.task_count(job),
            plan.pending_count,
            quiet=options.quiet,
        ) as display,
        RowWriter(store, plan.newest_stored_at, plan.kept) as writer,
    ):
        record |= {} if options.shard == WHOLE else {"shard": str(options.shard)}
        for row in plan.relabelled:
            writer.add(row)
        rows = RowMaker(job.setting, record["run_id"])
        if plan.pending_count and options.workers == 0:
            _run_in_process(plan, root, rows, writer, display)
        elif plan.pending_count:
            record["driver"] = _run_on_ray(plan, options, root, rows, writer, display)
    if options.shard != WHOLE:
        _measure(job, store, options, root, record["run_id"])
        return finish(job, store, options, root)
    return _measured(job, store, options, root)


def finish(job: Job, store: Store, options: RunOptions, root: FileRoot) -> Finished:
    """After shards: what is left of the job, and if nothing is, the metrics that are still due."""
    results = open_results(store, job)
    [(stored,)] = results.sql.execute("SELECT count(*) FROM results").fetchall()
    if left := job.task_count - stored:
        return Finished(results, 0, left)
    return _measured(job, store, options, root) if job.metrics else Finished(results, 0)


def _measured(job: Job, store: Store, options: RunOptions, root: FileRoot) -> Finished:
    failed = _measure(job, store, options, root)
    return Finished(open_results(store, job), failed)


def _measure(
    job: Job, store: Store, options: RunOptions, root: FileRoot, run_id: str | None = None
) -> int:
    in_process, retry_failed = options.workers == 0, options.retry_failed
    return measure_solutions(
        job,
        store,
        root,
        run_id,
        in_process=in_process,
        retry_failed=retry_failed,
        quiet=options.quiet,
    )


def _title(job: Job, shard: Shard) -> str:
    return job.name if shard == WHOLE else f"{job.name}, shard {shard}"


def _require_runnable(job: Job, *, in_process: bool) -> None:
    for name, code in job.own_code():
        if code.live and in_process:
            require_as_written(code.sources.digests)
        elif code.unpicklable:
            raise InputError(
                f"{name} cannot be sent to a worker ({code.unpicklable}); "
                "put it in a file, or run with workers=0"
            )


def _run_in_process(
    plan: Plan, root: FileRoot, rows: RowMaker, writer: RowWriter, display: Display
) -> None:
    job = plan.job
    # One solver after the other, since users' solvers may have modules of the same name.
    for solver, positions in zip(job.solvers, plan.pending, strict=True):
        keys = map(job.instance_key, map(int, positions))
        with run_tasks(job.setting, root, solver, keys, in_process=True) as outcomes:
            for key, outcome in outcomes:
                for folder, batch in rows.attachments(solver, [(key, outcome)]).items():
                    writer.add(batch, folder)
                writer.add(row := rows.row(solver, key, outcome))
                if outcome.result.status.failed:
                    display.failure(row)
                display.advance(1)


def _run_on_ray(
    plan: Plan,
    options: RunOptions,
    root: FileRoot,
    rows: RowMaker,
    writer: RowWriter,
    display: Display,
) -> dict[str, Any]:
    """Returns what the dispatching cost the driver."""
    job, setting = plan.job, plan.job.setting
    with ray_session(options.address, options.workers, setting) as session:
        # Ray is imported only now, since it reads its switches when it is.
        from .dispatch import Dispatcher
        from .pool import Pool

        in_place = session.shares_files and root == FileRoot()
        packed = None if in_place else root.pack(job.travelling_files())
        setting = replace(setting, memory_mb=setting.memory_mb or session.task_memory_mb)
        pool = Pool(setting, rows.run_id, packed, session.max_workers, options.wait_s, display.say)
        dispatcher = Dispatcher(job, Backlog(plan.pending), pool, writer, display, rows)
        started_s, cpu_started_s = time.monotonic(), time.process_time()
        with closing(pool):
            dispatcher.run()
        return {
            "batches": dispatcher.batches,
            "seconds": time.monotonic() - started_s,
            "first_batch_s": (dispatcher.first_batch_at_s or started_s) - started_s,
            "first_row_s": (dispatcher.first_row_at_s or started_s) - started_s,
            "cpu_seconds": time.process_time() - cpu_started_s,
            "peak_memory_mb": peak_memory_mb(),
        }
