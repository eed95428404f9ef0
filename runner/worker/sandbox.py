"""Runs tasks in a child process, so that no fault of a solver can harm its worker.

The supervisor knows which task was running when the child crashed, overran or grew too large. So
exactly that task gets the blame, and the death of a worker is never taken for a solver's fault.
"""

import functools
import time
from collections import deque
from typing import NamedTuple

from ...solvers.core.result import Result, Status
from ..containment.child import Child
from ..files.file_root import FileRoot
from ..spec.job import InstanceKey, JobSolver, Setting
from .sandbox_process import serve
from .tasks import Batch, Outcome

_GATHER_S = 0.05
_ATTEMPTS_WHEN_KILLED = 3


class Harvest(NamedTuple):
    finished: list[tuple[InstanceKey, Outcome]]
    not_started: list[InstanceKey]


class Sandbox:
    """Supervises a child process, and replaces it after each fault."""

    def __init__(self, setting: Setting, root: FileRoot) -> None:
        self._setting = setting
        self._root = root
        self._child: Child | None = None
        self._waiting: deque[InstanceKey] = deque()

    @property
    def running(self) -> InstanceKey | None:
        """The task that the last `harvest` left running. The next one waits for it."""
        return self._waiting[0] if self._waiting else None

    def start(self, batch: Batch, slice_s: float) -> None:
        """The first task always runs; each further one only if it can start within `slice_s`."""
        self._batch = batch
        self._waiting = deque(batch.keys)
        self._stop_at_s = time.monotonic() + slice_s
        self._kills = 0
        self._send()

    def harvest(self) -> Harvest:
        """Wait for the batch. Past its slice, a slow task holds up neither results nor tasks."""
        finished: list[tuple[InstanceKey, Outcome]] = []
        began_s = time.monotonic()
        while self._child is not None:
            if finished and not self._child.has_answer(wait=False):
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
            self._child = Child(
                functools.partial(serve, self._setting, self._root), self._setting.cpus_per_task
            )
        self._child.log.truncate(0)
        self._child.send((self._batch._replace(keys=list(self._waiting)), self._stop_at_s))
        self._started_s = time.monotonic()

    def _listen(self, child: Child) -> tuple[Outcome | None, bool]:
        """The running task's outcome, if it ends soon, and whether the child then rests."""
        limit_mb = self._setting.memory_mb
        if child.has_answer():
            try:
                outcome, last = child.connection.recv()
            except (EOFError, OSError):
                return self._after_death(child), True
            if limit_mb and (outcome.peak_memory_mb or 0) > limit_mb:
                return self._blame(f"passed its memory limit of {limit_mb:g} MB"), True
            self._started_s, self._kills = time.monotonic(), 0
            if child.shortage():  # Quick tasks have leaked, so a new process goes on.
                self.close()
                return outcome, True
            return outcome, last
        if child.process.poll() is not None:
            return self._after_death(child), True
        if cause := child.excess(self._batch.solver.time_limit_s, limit_mb):
            return self._blame(cause), True
        return None, False

    def _after_death(self, child: Child) -> Outcome | None:
        death = child.death()
        self._kills += death.from_outside
        if death.from_outside and self._kills < _ATTEMPTS_WHEN_KILLED:
            self._send()
            return None
        return self._blame(death.cause)

    def _blame(self, cause: str) -> Outcome:
        seconds = time.monotonic() - self._started_s
        last_words = self.close().strip() or None
        return failed(self._setting, self._batch.solver, cause, seconds, last_words)


def failed(
    setting: Setting, solver: JobSolver, cause: str, seconds: float, traceback: str | None = None
) -> Outcome:
    """The outcome of a task that could not report for itself."""
    return Outcome(
        Result(
            setting.problem, solver.name, Status.ERROR, seconds, message=cause, traceback=traceback
        )
    )
