"""The command `run`."""

import sys
from dataclasses import replace
from datetime import timedelta
from typing import TYPE_CHECKING, Annotated

import typer

from .arguments import (
    AddressOption,
    JobArgument,
    OutOption,
    QuietOption,
    RetryOption,
    SetOption,
    WaitOption,
    WorkersOption,
    job_from,
)

if TYPE_CHECKING:
    from ..execution.driver import Finished, RunOptions
    from ..files.file_root import FileRoot
    from ..spec.job import Job


def run(
    job: JobArgument,
    out: OutOption = None,
    workers: WorkersOption = None,
    address: AddressOption = None,
    settings: SetOption = None,
    retry_failed: RetryOption = False,
    wait: WaitOption = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would run, and change nothing.")
    ] = False,
    quiet: QuietOption = False,
    shard: Annotated[
        str,
        typer.Option(
            metavar="I/N", help="Run only the I-th of N even shares, from 0.", show_default=False
        ),
    ] = "0/1",
) -> None:
    """Run what a store lacks of a job, and print the summary."""
    resolved = job_from(job, settings, quiet=quiet, in_process=workers == 0)
    from ..execution.driver import default_store
    from ..execution.shard import Shard

    options = replace(
        run_options(workers, address, retry_failed, wait, quiet), shard=Shard.parse(shard)
    )
    act = _preview if dry_run else run_and_summarise
    act(resolved, out or str(default_store(resolved)), options)


def run_options(
    workers: int | None, address: str | None, retry_failed: bool, wait: float | None, quiet: bool
) -> "RunOptions":
    from ..cluster.session import DEFAULT_WAIT_S
    from ..execution.driver import RunOptions

    return RunOptions(
        workers, address, retry_failed, DEFAULT_WAIT_S if wait is None else wait, quiet
    )


def run_and_summarise(
    job: "Job",
    out: str,
    options: "RunOptions",
    root: "FileRoot | None" = None,
    *,
    last: bool = True,
) -> None:
    """A shard that is not `last` leaves the summary and the figures to a step that follows."""
    from ..execution.driver import run_job

    try:
        finished = run_job(job, out, options, root)
    except KeyboardInterrupt:
        print("Interrupted. Finished rows are stored; the same command resumes.", file=sys.stderr)
        raise
    if last and not finished.left:
        summarise(job, finished, quiet=options.quiet)
        return
    if last:
        print(
            f"{finished.left:,} tasks are left to other shards, and so is the summary.",
            file=sys.stderr,
        )
    _exit_on_failures(finished, options.shard.condition(job))


def summarise(job: "Job", finished: "Finished", *, quiet: bool) -> None:
    """Print the summary of a job that is done, and write its figures and tables."""
    from ..analysis.exhibits.writing import write_exhibits
    from ..analysis.summary.printing import print_summary

    print_summary(results := finished.results)
    written = write_exhibits(results, job)
    if not quiet:
        print(f"The rows are in {results.store.name}", file=sys.stderr)
        for name in written:
            print(f"Wrote {name}", file=sys.stderr)
    _exit_on_failures(finished, "true")


def _exit_on_failures(finished: "Finished", among: str) -> None:
    from ..store.views import FAILED

    query = f"SELECT count(*) FROM job_rows WHERE current AND {FAILED} AND {among}"
    [(failed,)] = finished.results.sql.execute(query).fetchall()
    for count, what in ((failed, "tasks"), (finished.failed_metrics, "metrics' values")):
        if count:
            print(
                f"{count:,} of the {what} failed; --retry-failed runs them again.", file=sys.stderr
            )
    if failed or finished.failed_metrics:
        raise typer.Exit(1)


def _preview(job: "Job", out: str, options: "RunOptions") -> None:
    from ..execution.plan import make_plan
    from ..runtime.allocation import default_workers
    from ..store.store import Store

    plan = make_plan(job, Store.find(out), options.shard, retry_failed=options.retry_failed)
    given = options.workers
    workers = default_workers(job.setting.cpus_per_task) if given is None else max(given, 1)
    limits_s = (s.time_limit_s for s, p in zip(job.solvers, plan.pending, strict=True) if p.size)
    worst_s = max([plan.worst_case_s / workers, *limits_s])
    worst = timedelta(seconds=round(worst_s)) if worst_s < timedelta.max.days else "for ever"
    print(f"job:        {job.name} ({job.setting.problem})")
    print(
        f"tasks:      {job.task_count} = {len(job.points)} points × {job.drops} drops"
        f" × {job.samples} samples × {len(job.solvers)} solvers"
    )
    if (share := options.shard.task_count(job)) < job.task_count:
        print(f"shard:      {options.shard}, with {share} of them")
    print(f"stored:     {share - plan.pending_count}")
    print(f"to run:     {plan.pending_count}")
    print(f"worst case: {worst} on {workers} workers, if every task runs to its time limit")
