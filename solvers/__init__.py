"""The problems, their checkers and their solvers."""

from ..inputs.errors import InputError
from .core.result import Result, Status
from .core.violation import Violation
from .solving import check, solve, verify

__all__ = ["InputError", "Result", "Status", "Violation", "check", "solve", "verify"]
