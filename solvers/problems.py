"""The built-in problems. Each is imported on first use, so that one does not load the others."""

import pkgutil

from ..inputs.errors import match_name
from .core.problem import Problem

_PROBLEMS = {
    "scfdma": "wavebound.solvers.scfdma.problem:PROBLEM",
    "stdma": "wavebound.solvers.stdma.problem:PROBLEM",
    "ofdma_rate": "wavebound.solvers.ofdma_rate.problem:PROBLEM",
    "ofdma_qos": "wavebound.solvers.ofdma_qos.problem:PROBLEM",
    "noma": "wavebound.solvers.noma.problem:PROBLEM",
    "interference": "wavebound.solvers.interference.problem:PROBLEM",
}

PROBLEM_NAMES = tuple(_PROBLEMS)


def find_problem(name: object) -> Problem:
    return pkgutil.resolve_name(_PROBLEMS[match_name("problem", name, PROBLEM_NAMES)])
