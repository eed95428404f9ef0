"""Runs tasks one by one in the calling process, where a debugger can follow them.

Exceptions still become rows, but nothing here can stop an endless loop or survive a crash.
"""

import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager, redirect_stdout
from pathlib import Path

from ..files.file_root import FileRoot
from ..store.writer import RowWriter
from ..worker.rows import RowMaker
from ..worker.tasks import TaskRunner
from .display import Display
from .plan import Plan


def run_in_process(
    plan: Plan, root: FileRoot, rows: RowMaker, writer: RowWriter, display: Display
) -> None:
    job = plan.job
    runner = TaskRunner(job.setting, root)
    # One solver after the other, since users' solvers may have modules of the same name.
    for solver, positions in zip(job.solvers, plan.pending, strict=True):
        with surroundings(root / job.setting.folder):
            for key in map(job.instance_key, map(int, positions)):
                outcome = runner.run(solver, key)
                if outcome.result.message == "bdb.BdbQuit":  # The user has left the debugger.
                    raise KeyboardInterrupt
                row = rows.row(solver, key, outcome)
                if solver.certify:
                    writer.add(rows.certificates(solver, [(key, outcome)]))
                writer.add(row)
                if outcome.result.status.failed:
                    display.failure(row)
                display.advance(1)


@contextmanager
def surroundings(folder: Path) -> Iterator[None]:
    """What a solver would have in a sandbox: its folder, its search path, and no say in results."""
    search_path = sys.path.copy()
    try:
        with chdir(folder), redirect_stdout(sys.stderr):
            yield
    finally:
        sys.path[:] = search_path
