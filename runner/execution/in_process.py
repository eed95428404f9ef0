"""Runs tasks one by one in the calling process, where a debugger can follow them.

Exceptions still become rows, but nothing here can stop an endless loop or survive a crash.
"""

import heapq
import itertools
import sys
from contextlib import chdir, redirect_stdout

from ..store.writer import RowWriter
from .display import Display
from .file_root import FileRoot
from .plan import Plan
from .rows import RowMaker
from .tasks import TaskRunner


def run_in_process(
    plan: Plan, root: FileRoot, rows: RowMaker, writer: RowWriter, display: Display
) -> None:
    job = plan.job
    runner = TaskRunner(job.setting, root)
    by_solver = (zip(part, itertools.repeat(index)) for index, part in enumerate(plan.pending))
    search_path = sys.path.copy()
    try:
        with chdir(root / job.setting.folder), redirect_stdout(sys.stderr):
            for position, index in heapq.merge(*by_solver):
                solver, key = job.solvers[index], job.instance_key(int(position))
                outcome = runner.run(solver, key)
                if outcome.result.message == "bdb.BdbQuit":  # The user has left the debugger.
                    raise KeyboardInterrupt
                row = rows.row(solver, key, outcome)
                writer.add(row)
                if outcome.result.status.failed:
                    display.failure(row)
                display.advance(1)
    finally:
        sys.path[:] = search_path
