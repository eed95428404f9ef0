"""The list of problems. Each is a folder whose module `problem` has a `PROBLEM`."""

import importlib

from ..channel.inputs.errors import match_name
from .core.problem import Problem

PROBLEM_NAMES = (
    "scfdma",
    "stdma",
    "ofdma_rate",
    "ofdma_qos",
    "noma",
)


def find_problem(name: object) -> Problem:
    """The problem of this name, imported on first use."""
    folder = match_name("problem", name, PROBLEM_NAMES)
    return importlib.import_module(f".{folder}.problem", __package__).PROBLEM
