"""The driver of a submitted job, in that job's folder: on a Ray head, or as a step on SLURM."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace
from pathlib import Path

import typer

from ..execution.driver import finish
from ..execution.shard import Shard
from ..store.store import Store
from ..submission.frozen import thaw
from ..submission.jobs_api import FALLBACK_PREFIX
from ..submission.scheduler import RESULT_MARK
from ..submission.upload import require_lasting
from .app import run_command_line
from .running import run_and_summarise, summarise

_app = typer.Typer(pretty_exceptions_enable=False)


@_app.command()
def _drive(shard: str | None = None, summary: bool = False) -> None:
    for name, value in list(os.environ.items()):
        if name.startswith(FALLBACK_PREFIX):
            os.environ.setdefault(name.removeprefix(FALLBACK_PREFIX), value)
    submission, root = thaw(Path.cwd())
    job, out, options = submission.job, submission.out, submission.options
    with _marked_results():
        if shard:
            run_and_summarise(
                job, out, replace(options, shard=Shard.parse(shard)), root, last=False
            )
        elif not summary:
            if "://" not in out:  # Only here can links be followed.
                require_lasting(str(Path(out).resolve()))
            run_and_summarise(job, out, options, root)
        elif (finished := finish(job, Store.create(out), options, root)).left:
            left = (
                f"{finished.left:,} of {job.task_count:,} tasks are left, since shards ended early"
            )
            print(f"{left}. Submit the job again to resume.", file=sys.stderr)
            raise typer.Exit(1)
        else:
            summarise(job, finished, quiet=False)


@contextmanager
def _marked_results() -> Iterator[None]:
    results = io.StringIO()
    try:
        with redirect_stdout(results):
            yield
    finally:
        sys.stdout.writelines(RESULT_MARK + line for line in results.getvalue().splitlines(True))


if __name__ == "__main__":
    run_command_line(_app)
