"""The problems, their checkers and their solvers."""

from ..inputs.errors import InputError
from .core.result import Result, Status
from .core.solution import Violation
from .solving import check, solve

__all__ = ["InputError", "Result", "Status", "Violation", "check", "solve"]
