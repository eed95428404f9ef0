"""What all checkers share."""

from typing import Any

from .tolerances import LEAST, MOST


class Violation(Exception):
    """A solution breaks a constraint. The text starts with the constraint's name."""

    def __init__(self, constraint: str, detail: str) -> None:
        super().__init__(constraint, detail)
        self.constraint = constraint
        self.detail = detail

    def __str__(self) -> str:
        return f"{self.constraint}: {self.detail}"


def at_most(value: Any, limit: Any) -> Any:
    """Elementwise value ≤ limit, to the checkers' tolerance. NaN fails."""
    return value <= limit * MOST


def at_least(value: Any, need: Any) -> Any:
    """Elementwise value ≥ need, to the checkers' tolerance. NaN fails."""
    return value >= need * LEAST


def check_index(axis: str, index: int, size: int) -> None:
    if not 0 <= index < size:
        raise Violation("index", f"{axis} {index} is outside 0 to {size - 1}")
