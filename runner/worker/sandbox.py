"""Runs tasks in a child process, so that no fault of a solver can harm its worker.

The supervisor knows which task was running when the child crashed, overran or grew too large. So
exactly that task gets the blame, and the death of a worker is never taken for a solver's fault.
"""

import os
import select
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections import deque
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import NamedTuple

import cloudpickle
import psutil

from ...solvers.core.result import Result, Status
from ..files.file_root import FileRoot
from ..spec.job import InstanceKey, JobSolver, Setting
from .alarm import Alarm
from .tasks import Batch, Outcome

_WATCH_INTERVAL_MS = 50
_GATHER_S = 0.05
_STACK_DUMP_S = 0.1
_LOG_TAIL_BYTES = 8000
_KILL_SIGNALS = (signal.SIGKILL, signal.SIGTERM)
_ATTEMPTS_WHEN_KILLED = 3
"""A kill may come from a person, or from a machine that is short of memory or shutting down."""
_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "RAYON_NUM_THREADS",
)


class Harvest(NamedTuple):
    finished: list[tuple[InstanceKey, Outcome]]
    not_started: list[InstanceKey]


class _Child:
    """One sandbox process and the channels to it."""

    def __init__(self, setting: Setting) -> None:
        ours, theirs = socket.socketpair()
        self.log = tempfile.TemporaryFile("ab+", buffering=0)  # noqa: SIM115
        with theirs, tempfile.TemporaryFile() as shared:
            self.alarm = Alarm(shared.fileno())
            self.alarm.set()
            descriptors = (theirs.fileno(), shared.fileno())
            module = f"{__package__}.sandbox_process"
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-u", "-m", module, *map(str, descriptors)],
                env=os.environ | dict.fromkeys(_THREAD_VARIABLES, str(setting.cpus_per_task)),
                pass_fds=descriptors,
                stdin=subprocess.DEVNULL,
                stdout=2,  # What a solver prints must not mix with results.
                stderr=self.log,
                start_new_session=True,
            )
        self.connection = Connection(ours.detach())
        self.poller = select.poll()
        self.poller.register(self.connection, select.POLLIN)

    def send(self, message: object) -> None:
        with suppress(ConnectionError):  # Its death shows when we next listen.
            self.connection.send_bytes(cloudpickle.dumps(message))

    def memory_mb(self) -> float:
        with suppress(psutil.Error):
            process = psutil.Process(self.process.pid)
            family = [process, *process.children(recursive=True)]
            return sum(member.memory_info().rss for member in family) / 1e6
        return 0.0

    def dump_stack(self) -> None:
        self.process.send_signal(signal.SIGUSR1)
        time.sleep(_STACK_DUMP_S)

    def kill(self) -> str:
        """End it and all that it started. Returns its last words."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        with self.connection, self.log:
            self.log.seek(max(0, self.log.seek(0, os.SEEK_END) - _LOG_TAIL_BYTES))
            return self.log.read().decode(errors="replace").partition("\nExtension modules:")[0]


class Sandbox:
    """Supervises a child process, and replaces it after each fault."""

    def __init__(self, setting: Setting, root: FileRoot) -> None:
        self._setting = setting
        self._root = root
        self._child: _Child | None = None
        self._waiting: deque[InstanceKey] = deque()

    @property
    def running(self) -> InstanceKey | None:
        """The task that the last `harvest` left running. The next one waits for it."""
        return self._waiting[0] if self._waiting else None

    def start(self, batch: Batch, slice_s: float) -> None:
        """The first task always runs; each further one only if it can start within `slice_s`."""
        self._solver = batch.solver
        self._waiting = deque(batch.keys)
        self._stop_at_s = time.monotonic() + slice_s
        self._kills = 0
        self._send()

    def harvest(self) -> Harvest:
        """Wait for the batch. Past its slice, a slow task holds up neither results nor tasks."""
        finished: list[tuple[InstanceKey, Outcome]] = []
        began_s = time.monotonic()
        while self._child is not None:
            if finished and not self._child.poller.poll(0):
                # Waking for each quick task would slow the child, so let some gather first.
                left_s = (time.monotonic() - began_s) / len(finished) * (len(self._waiting) - 1)
                time.sleep(min(left_s / 2, _GATHER_S))
            overdue = time.monotonic() >= self._stop_at_s
            outcome, last = self._listen(self._child)
            if outcome is not None:
                finished.append((self._waiting.popleft(), outcome))
                if last or not self._waiting:
                    if not last:  # It began a task just as we handed that one back.
                        self.close()
                    break
            elif overdue and (finished or len(self._waiting) > 1):
                running, *not_started = self._waiting
                self._waiting = deque([running])
                return Harvest(finished, not_started)
        not_started, self._waiting = list(self._waiting), deque()
        return Harvest(finished, not_started)

    def close(self) -> str:
        child, self._child = self._child, None
        return child.kill() if child else ""

    def _send(self) -> None:
        if self._child is None or self._child.process.poll() is not None:
            self.close()
            self._child = _Child(self._setting)
            self._child.send((self._setting, self._root))
        self._child.log.truncate(0)
        self._child.send((Batch(self._solver, list(self._waiting)), self._stop_at_s))
        self._started_s = time.monotonic()

    def _listen(self, child: _Child) -> tuple[Outcome | None, bool]:
        """The running task's outcome, if it ends soon, and whether the child then rests."""
        limit_mb = self._setting.memory_mb
        if child.poller.poll(_WATCH_INTERVAL_MS):
            try:
                outcome, last = child.connection.recv()
            except (EOFError, OSError):
                return self._after_death(child), True
            if limit_mb and (outcome.peak_memory_mb or 0) > limit_mb:
                return self._blame(f"passed its memory limit of {limit_mb:g} MB"), True
            self._started_s, self._kills = time.monotonic(), 0
            return outcome, last
        if child.process.poll() is not None:
            return self._after_death(child), True
        if child.alarm.remaining_s < 0:
            child.dump_stack()
            limit_s = self._solver.time_limit_s
            return self._blame(f"overran its time limit of {limit_s:g} s, and was killed"), True
        if limit_mb and child.memory_mb() > limit_mb:
            child.dump_stack()
            return self._blame(f"passed its memory limit of {limit_mb:g} MB, and was killed"), True
        return None, False

    def _after_death(self, child: _Child) -> Outcome | None:
        with suppress(subprocess.TimeoutExpired):
            child.process.wait(timeout=1)
        code = child.process.returncode
        if code is not None and -code in _KILL_SIGNALS:
            self._kills += 1
            if self._kills < _ATTEMPTS_WHEN_KILLED:
                self._send()
                return None
            name = signal.Signals(-code).name
            return self._blame(f"its process was killed by {name}, perhaps for lack of memory")
        if code is not None and -code in tuple(signal.Signals):
            cause = f"{signal.Signals(-code).name} ({signal.strsignal(-code)})"
            return self._blame(f"its process crashed with {cause}")
        return self._blame(f"its process exited with code {code}")

    def _blame(self, cause: str) -> Outcome:
        seconds = time.monotonic() - self._started_s
        return failed(self._setting, self._solver, cause, seconds, self.close().strip() or None)


def failed(
    setting: Setting, solver: JobSolver, cause: str, seconds: float, traceback: str | None = None
) -> Outcome:
    """The outcome of a task that could not report for itself."""
    return Outcome(
        Result(
            setting.problem, solver.name, Status.ERROR, seconds, message=cause, traceback=traceback
        )
    )
