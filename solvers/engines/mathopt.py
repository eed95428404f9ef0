"""The call into MathOpt.

It goes below MathOpt's Python model, which takes seconds to build for a million variables.
"""

import ctypes
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from ortools.math_opt import callback_pb2, parameters_pb2, result_pb2
from ortools.math_opt.core.python import solver

_LIBC = ctypes.CDLL(None)
_STANDARD_OUTPUT = 1


def solve(
    model: Any, solver_type: Any, parameters: Any, hints: Any, deadline_s: float
) -> result_pb2.SolveResultProto:
    parameters.time_limit.FromTimedelta(timedelta(seconds=max(deadline_s - time.monotonic(), 0.0)))
    initializer = parameters_pb2.SolverInitializerProto()
    callbacks = callback_pb2.CallbackRegistrationProto()
    arguments = (model, solver_type, initializer, parameters, hints, None, callbacks, None, None)
    with _muted():
        try:
            return solver.solve(*arguments)
        except Exception:
            # HiGHS refuses a thread count other than the one that it first ran with in a process.
            if parameters.highs.int_options.pop("threads", None) is None:
                raise
            return solver.solve(*arguments)


@contextmanager
def _muted() -> Iterator[None]:
    """Discard the C library's standard output: HiGHS prints some remarks whatever it is told."""
    _LIBC.fflush(None)
    usual, nowhere = os.dup(_STANDARD_OUTPUT), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, _STANDARD_OUTPUT)
    try:
        yield
    finally:
        _LIBC.fflush(None)
        os.dup2(usual, _STANDARD_OUTPUT)
        os.close(usual)
        os.close(nowhere)
