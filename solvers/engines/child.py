"""Calls a library in a process of its own, since only that can be stopped on time.

Run as a script, this file answers one call from standard input.
"""

import ctypes
import pickle
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, TypeVar

LARGE_NONZEROS = 100_000
"""From here on, a solver's set-up can overrun a time limit by many seconds."""
GRACE_S = 0.5

_LONGEST_LIMIT_S = 1e6
_PR_SET_PDEATHSIG = 1
_AIM = 0.9
"""The share of the time for which a child aims, so that it hands in what it has."""

_Answer = TypeVar("_Answer")


def call_in_time(
    function: Callable[..., _Answer], arguments: tuple[Any, ...], time_limit_s: float, nonzeros: int
) -> _Answer | None:
    """`function(*arguments, deadline_s)`, or None if it is late. A small model is solved here.

    The deadline is on the monotonic clock, which all processes of a machine share.
    """
    now_s, time_limit_s = time.monotonic(), min(time_limit_s, _LONGEST_LIMIT_S)
    if time_limit_s <= 0:
        return None
    if nonzeros < LARGE_NONZEROS:
        return function(*arguments, now_s + time_limit_s)
    call = (function, (*arguments, now_s + _AIM * time_limit_s))
    request = pickle.dumps(sys.path) + pickle.dumps(call)
    timeout_s = max(now_s + time_limit_s - time.monotonic(), 0.0) + GRACE_S
    try:
        child = subprocess.run(
            [sys.executable, "-P", __file__], input=request, capture_output=True, timeout=timeout_s
        )
    except subprocess.TimeoutExpired:
        return None
    if child.returncode:
        reason = child.stderr.decode(errors="replace").strip()[-500:]
        raise RuntimeError(f"the back end ended with exit code {child.returncode}: {reason}")
    return pickle.loads(child.stdout)


if __name__ == "__main__":
    if sys.platform == "linux":  # It ends with its caller, however that ends.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    sys.path[:] = pickle.load(sys.stdin.buffer)
    _function, _arguments = pickle.load(sys.stdin.buffer)
    pickle.dump(_function(*_arguments), sys.stdout.buffer)
