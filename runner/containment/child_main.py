"""What a child process runs: the function that its supervisor sends first."""

import ctypes
import faulthandler
import signal
import sys
from contextlib import suppress
from multiprocessing.connection import Connection

from ...solvers.core import clock
from .alarm import Alarm

_PR_SET_PDEATHSIG = 1

if __name__ == "__main__":
    if sys.platform == "linux":  # An endless loop must not outlive a killed supervisor.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    faulthandler.enable()
    faulthandler.register(signal.SIGUSR1)
    _connection, _alarm = Connection(int(sys.argv[1])), Alarm(int(sys.argv[2]))
    clock.watchdogs.append(_alarm)
    with suppress(EOFError, ConnectionError):
        _connection.recv()(_connection, _alarm)
