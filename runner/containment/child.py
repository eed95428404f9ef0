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
from typing import NamedTuple

import cloudpickle
import psutil

from .alarm import Alarm

WATCH_INTERVAL_MS = 50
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
        with theirs, tempfile.TemporaryFile() as shared:
            self.alarm = Alarm(shared.fileno())
            self.alarm.set()
            descriptors = (theirs.fileno(), shared.fileno())
            module = f"{__package__}.child_main"
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-u", "-m", module, *map(str, descriptors)],
                env=os.environ | dict.fromkeys(_THREAD_VARIABLES, str(threads)),
                pass_fds=descriptors,
                stdin=subprocess.DEVNULL,
                stdout=2,  # What a solver prints must not mix with results.
                stderr=self.log,
                start_new_session=True,
            )
        self.connection = Connection(ours.detach())
        self.poller = select.poll()
        self.poller.register(self.connection, select.POLLIN)
        self.send(serve)

    def send(self, message: object) -> None:
        with suppress(ConnectionError):  # Its death shows when we next listen.
            self.connection.send_bytes(cloudpickle.dumps(message))

    def memory_mb(self) -> float:
        with suppress(psutil.Error):
            process = psutil.Process(self.process.pid)
            family = [process, *process.children(recursive=True)]
            return sum(member.memory_info().rss for member in family) / 1e6
        return 0.0

    def excess(self, time_limit_s: float, memory_mb: float | None) -> str | None:
        """The limit that it has passed, if any. Its stack is then among its last words."""
        if self.alarm.remaining_s < 0:
            part = self.alarm.part
            cause = (
                f"{part} ran too long" if part else f"overran its time limit of {time_limit_s:g} s"
            )
        elif memory_mb and self.memory_mb() > memory_mb:
            cause = f"passed its memory limit of {memory_mb:g} MB"
        else:
            return None
        self.process.send_signal(signal.SIGUSR1)
        time.sleep(_STACK_DUMP_S)
        return f"{cause}, and was killed"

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
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        with self.connection, self.log:
            self.log.seek(max(0, self.log.seek(0, os.SEEK_END) - _LOG_TAIL_BYTES))
            return self.log.read().decode(errors="replace").partition("\nExtension modules:")[0]
