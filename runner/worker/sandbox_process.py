"""The process in which solvers run. `Sandbox` starts it, and watches it from outside."""

import copyreg
import ctypes
import faulthandler
import os
import signal
import sys
import time
from contextlib import suppress
from multiprocessing.connection import Connection

from ...solvers.core import clock
from ...solvers.problems import find_problem
from ..spec.job import JobSolver
from .alarm import Alarm
from .tasks import TaskRunner

_COMPILE_LIMIT_S = 1800.0
_IMPORT_LIMIT_S = 120.0
_PR_SET_PDEATHSIG = 1


def hard_limit_s(solver: JobSolver) -> float:
    """When a solver is killed. A built-in one gets longer, since it stops itself with bounds."""
    return solver.time_limit_s * 1.1 + (1.0 if solver.code else 10.0)


def serve(connection: Connection, alarm: Alarm) -> None:
    """Answer each task of each batch with its outcome, and whether it is the batch's last."""
    held_s = 0.0

    def hold_alarm(paused: bool) -> None:
        nonlocal held_s
        if paused:
            held_s = alarm.remaining_s
        alarm.set(_COMPILE_LIMIT_S if paused else held_s)

    clock.pause_listeners.append(hold_alarm)
    setting, root = connection.recv()
    with suppress(OSError):  # On another machine the folder exists only if files were sent.
        os.chdir(root / setting.folder)
    runner = TaskRunner(setting, root)
    # As JSON a solution crosses the pipe several times faster than as a pickle of its parts.
    kind = find_problem(setting.problem).solution
    copyreg.pickle(kind, lambda solution: (kind.model_validate_json, (solution.model_dump_json(),)))
    while True:
        batch, stop_at_s = connection.recv()
        solver = batch.solver
        for key in batch.keys:
            alarm.set(_IMPORT_LIMIT_S if solver.code else _COMPILE_LIMIT_S)
            outcome = runner.run(solver, key, lambda s=solver: alarm.set(hard_limit_s(s)))
            alarm.set()
            last = key is batch.keys[-1] or time.monotonic() >= stop_at_s
            connection.send((outcome, last))
            if last:
                break


if __name__ == "__main__":
    if sys.platform == "linux":  # An endless loop must not outlive a killed supervisor.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    faulthandler.enable()
    faulthandler.register(signal.SIGUSR1)
    with suppress(EOFError, ConnectionError):
        serve(Connection(int(sys.argv[1])), Alarm(int(sys.argv[2])))
