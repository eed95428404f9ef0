"""The call into MathOpt. Run as a script, it answers one request from standard input.

It goes below MathOpt's Python model, which takes seconds to build for a million variables.
"""

import os
import pickle
import sys
from typing import Any

from ortools.math_opt import callback_pb2, parameters_pb2, result_pb2
from ortools.math_opt.core.python import solver


def solve(model: Any, solver_type: Any, parameters: Any, hints: Any) -> result_pb2.SolveResultProto:
    initializer = parameters_pb2.SolverInitializerProto()
    callbacks = callback_pb2.CallbackRegistrationProto()
    return solver.solve(
        model, solver_type, initializer, parameters, hints, None, callbacks, None, None
    )


def pack(*arguments: Any) -> bytes:
    """The request that makes the script call `solve` with these arguments."""
    return pickle.dumps(arguments)


if __name__ == "__main__":
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as answer:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Back ends may print.
        answer.write(solve(*pickle.load(sys.stdin.buffer)).SerializeToString())
