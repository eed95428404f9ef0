"""The judged outcome of one solve."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from .solution import BaseSolution


class Sense(StrEnum):
    MINIMISE = "min"
    MAXIMISE = "max"

    @property
    def sign(self) -> float:
        """The factor that turns an objective into one to minimise."""
        return 1.0 if self is Sense.MINIMISE else -1.0


class Status(StrEnum):
    OPTIMAL = "optimal"
    """A solution, proven to be within the requested gap."""
    FEASIBLE = "feasible"
    """A solution, not proven to be within it."""
    INFEASIBLE = "infeasible"
    """Proven to have no solution."""
    UNKNOWN = "unknown"
    """No solution and no proof."""
    INVALID = "invalid"
    """The solver's answer failed the check."""
    ERROR = "error"
    """The solver failed."""

    @property
    def failed(self) -> bool:
        return self in (Status.INVALID, Status.ERROR)


class Trust(StrEnum):
    """What a bound of a user's problem rests on. The `message` of its row ends with this text."""

    MIP = "the bound is the MIP solver's, and holds to its tolerances"
    OWN = "the bound is the problem file's own, and is taken on trust"


class TracePoint(NamedTuple):
    """The best bounds at one moment of a solve."""

    seconds: float
    iteration: int
    lower_bound: float | None
    upper_bound: float | None


class Certificate(NamedTuple):
    """The prices and branches from which a verifier can repeat a proof."""

    json: str
    bound: float
    """What it proves, by its solver's account; infinitely bad where that is `infeasible`."""
    complete: bool
    """Whether that is all that the solver proved."""


def relative_gap(lower: float | None, upper: float | None) -> float | None:
    """(upper − lower)/|lower| in either sense: 0 where they are equal, None where undefined."""
    if lower is None or upper is None:
        return None
    if lower == upper:
        return 0.0
    return (upper - lower) / abs(lower) if lower else None


@dataclass(frozen=True)
class Result:
    """A checked solution, if one was found, and proven bounds on the optimum."""

    problem: str
    solver: str
    status: Status
    seconds: float
    objective: float | None = None
    lower_bound: float | None = None
    upper_bound: float | None = None
    solution: BaseSolution | None = None
    message: str | None = None
    traceback: str | None = None
    counters: Mapping[str, float] = field(default_factory=dict)
    """The method's own counts, and its seconds by phase under names that end in `_s`."""
    metrics: Mapping[str, float] = field(default_factory=dict)
    """What the problem measures of a solution beside its objective."""
    trace: tuple[TracePoint, ...] = ()
    certificate: Certificate | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        solved = self.status in (Status.OPTIMAL, Status.FEASIBLE)
        if solved != (self.solution is not None) or solved != (self.objective is not None):
            raise ValueError(f"status {self.status} does not fit the presence of a solution")
        if solved and self.objective not in (self.lower_bound, self.upper_bound):
            raise ValueError("the objective must be one of the bounds")
        lower, upper = self.lower_bound, self.upper_bound
        if lower is not None and upper is not None and not lower <= upper:
            raise ValueError(f"lower bound {lower} lies above upper bound {upper}")

    @property
    def gap(self) -> float | None:
        return relative_gap(self.lower_bound, self.upper_bound)

    def to_dict(self) -> dict[str, Any]:
        """The object that `wavebound solve --json` prints."""
        return {
            "problem": self.problem,
            "solver": self.solver,
            "status": self.status.value,
            "objective": self.objective,
            "lower_bound": self.lower_bound,
            "upper_bound": self.upper_bound,
            "gap": self.gap,
            "seconds": self.seconds,
            "message": self.message,
            "counters": dict(self.counters),
            "metrics": dict(self.metrics),
            "solution": None if self.solution is None else self.solution.to_dict(),
        }
