"""What a child process runs: the function that its supervisor sends first."""

import faulthandler
import signal
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from ...solvers.core import clock
from ..runtime.collector import collect_rarely
from .alarm import Alarm
from .guardian import guardian

if __name__ == "__main__":
    _socket, _shared, _lifeline = map(int, sys.argv[1:])
    # Neither an endless loop nor a process that it has started may outlive a killed supervisor.
    _guardian = guardian("kill -s KILL 0", _lifeline)
    with suppress(OSError):  # If the kernel must kill for memory, it takes this process.
        Path("/proc/self/oom_score_adj").write_text("1000")
    signal.pthread_sigmask(signal.SIG_SETMASK, ())  # A private Ray holds some back.
    collect_rarely()
    faulthandler.enable()
    faulthandler.register(signal.SIGUSR1)
    _connection, _alarm = Connection(_socket), Alarm(_shared)
    clock.watchdogs.append(_alarm)
    with suppress(EOFError, ConnectionError):
        _connection.recv()(_connection, _alarm)
