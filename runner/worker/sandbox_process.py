"""The process in which tasks run. `Sandbox` starts it, and watches it from outside."""

import copyreg
import functools
import os
import time
from contextlib import suppress
from multiprocessing.connection import Connection

from ..containment.alarm import IMPORT_LIMIT_S, Alarm, generous_s
from ..files.file_root import FileRoot
from ..spec.job import JobSolver, Setting
from .tasks import TaskRunner


def hard_limit_s(solver: JobSolver) -> float:
    """When a solver is killed. A built-in one gets longer, since it stops itself with bounds."""
    return solver.time_limit_s * 1.1 + 1.0 if solver.code else generous_s(solver.time_limit_s)


def serve(setting: Setting, root: FileRoot, connection: Connection, alarm: Alarm) -> None:
    """Answer each task of each batch with its outcome, and whether it is the batch's last."""
    with suppress(OSError):  # On another machine the folder exists only if files were sent.
        os.chdir(root / setting.folder)
    runner = TaskRunner(setting, root)
    # As JSON a solution crosses the pipe several times faster than as a pickle of its parts.
    kind = runner.problem.solution
    copyreg.pickle(kind, lambda solution: (kind.model_validate_json, (solution.model_dump_json(),)))
    while True:
        batch, stop_at_s = connection.recv()
        alarm.part_limit_s = generous_s(batch.solver.time_limit_s)
        on_start = functools.partial(alarm.set, hard_limit_s(batch.solver))
        for key in batch.keys:
            alarm.set(IMPORT_LIMIT_S, "its set-up")
            outcome = runner.run(batch.solver, key, batch.work, on_start)
            alarm.set()
            last = key is batch.keys[-1] or time.monotonic() >= stop_at_s
            connection.send((outcome, last))
            if last:
                break
