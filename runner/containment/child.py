"""The supervisor's side of a child process."""

import os
import select
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

import cloudpickle
import psutil

from ...solvers.core import machine
from .alarm import Alarm

_WATCH_INTERVAL_MS = 50
_MAIN = f"{__package__}.child_main"
_SHORT_INTERVAL_MS, _PLENTY_MB = 5, 2000.0
"""With less memory free, a task could take it all between two looks at the usual interval."""
_RESERVE_SHARE, _LARGEST_RESERVE_MB = 0.1, 500.0
"""Of the machine's or the container's memory. With less free, the largest task is stopped."""
_LIBRARIES_MB = 250.0
_STACK_DUMP_S = 0.1
_LOG_TAIL_BYTES = 8000
_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "RAYON_NUM_THREADS",
)


class Death(NamedTuple):
    cause: str
    from_outside: bool
    """A kill may come from a person, or from a machine that is short of memory or shutting down."""


class Child:
    """One process, which runs `serve`, and the channels to it."""

    def __init__(self, serve: Callable[[Connection, Alarm], None], threads: int = 1) -> None:
        ours, theirs = socket.socketpair()
        self.log = tempfile.TemporaryFile("ab+", buffering=0)  # noqa: SIM115
        watched, self._lifeline = socket.socketpair()
        with theirs, watched, tempfile.TemporaryFile() as shared:
            self.alarm = Alarm(shared.fileno())
            self.alarm.set()
            descriptors = (theirs.fileno(), shared.fileno(), watched.fileno())
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-u", "-m", _MAIN, *map(str, descriptors)],
                env=os.environ | dict.fromkeys(_THREAD_VARIABLES, str(threads)),
                pass_fds=descriptors,
                stdin=subprocess.DEVNULL,
                stdout=2,  # What a solver prints must not mix with results.
                stderr=self.log,
                start_new_session=True,
            )
        self.connection = Connection(ours.detach())
        self._poller = select.poll()
        self._poller.register(self.connection, select.POLLIN)
        self._interval_ms, self._looked_s = _SHORT_INTERVAL_MS, 0.0
        self.send(serve)

    def send(self, message: object) -> None:
        with suppress(ConnectionError):  # Its death shows when we next listen.
            self.connection.send_bytes(cloudpickle.dumps(message))

    def has_answer(self, *, wait: bool = True) -> bool:
        """It waits only until the next look at its limits is due."""
        return bool(self._poller.poll(self._interval_ms * wait))

    def excess(self, time_limit_s: float, memory_mb: float | None) -> str | None:
        """The limit that it has passed, if any. Its stack is then among its last words."""
        if self.alarm.remaining_s < 0:
            part = self.alarm.part
            cause = (
                f"{part} ran too long" if part else f"overran its time limit of {time_limit_s:g} s"
            )
        elif memory_mb and _memory_mb(self.process.pid) > memory_mb:
            cause = f"passed its memory limit of {memory_mb:g} MB"
        elif not (cause := self.shortage()):
            return None
        self.process.send_signal(signal.SIGUSR1)
        time.sleep(_SHORT_INTERVAL_MS / 1000 if "memory" in cause else _STACK_DUMP_S)
        return f"{cause}, and was killed"

    def shortage(self) -> str | None:
        """Says so if memory is running out, and this is the largest task that has grown."""
        if time.monotonic() - self._looked_s < self._interval_ms / 1000:
            return None
        self._looked_s, (limit_mb, free_mb) = time.monotonic(), machine.memory()
        self._interval_ms = _WATCH_INTERVAL_MS if free_mb > _PLENTY_MB else _SHORT_INTERVAL_MS
        reserve_mb = min(_RESERVE_SHARE * limit_mb, _LARGEST_RESERVE_MB)
        if (
            free_mb > reserve_mb
            or (own_mb := _memory_mb(self.process.pid)) < _LIBRARIES_MB + reserve_mb / 2
        ):
            return None
        # Finding the others takes a moment, in which it must not grow.
        os.killpg(self.process.pid, signal.SIGSTOP)
        try:
            if any(_memory_mb(pid) > own_mb for pid in _children_nearby() - {self.process.pid}):
                return None
        finally:
            os.killpg(self.process.pid, signal.SIGCONT)
        return f"took {own_mb:.0f} MB of memory when {limit_mb:.0f} MB for all were running out"

    def death(self) -> Death:
        """Once it has stopped answering."""
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(timeout=1)
        code, where = self.process.returncode, f" in {self.alarm.part}" * bool(self.alarm.part)
        if code is None or -code not in tuple(signal.Signals):
            return Death(f"its process exited with code {code}{where}", False)
        name = signal.Signals(-code).name
        if -code in (signal.SIGKILL, signal.SIGTERM):
            return Death(
                f"its process was killed by {name}{where}, perhaps for lack of memory", True
            )
        return Death(f"its process crashed with {name} ({signal.strsignal(-code)}){where}", False)

    def kill(self) -> str:
        """End it and all that it started. Returns its last words."""
        with suppress(psutil.Error):  # Some may have left its process group.
            for member in psutil.Process(self.process.pid).children(recursive=True):
                member.kill()
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        with self.connection, self.log, self._lifeline:
            self.log.seek(max(0, self.log.seek(0, os.SEEK_END) - _LOG_TAIL_BYTES))
            return self.log.read().decode(errors="replace").partition("\nExtension modules:")[0]


def _memory_mb(pid: int) -> float:
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        family = [process, *process.children(recursive=True)]
        return sum(member.memory_info().rss for member in family) / 1e6
    return 0.0


def _children_nearby() -> set[int]:
    """Those of all supervisors that share this one's cgroups."""
    found, own = set(), _cgroups_of(os.getpid())
    for process in psutil.process_iter(["cmdline"]):
        if _MAIN in (process.info["cmdline"] or ()) and _cgroups_of(process.pid) == own:
            found.add(process.pid)
    return found


def _cgroups_of(pid: int) -> str:
    with suppress(OSError):
        return Path(f"/proc/{pid}/cgroup").read_text()
    return ""
