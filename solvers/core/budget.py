"""What a solver may spend, and how close it must get."""

from dataclasses import dataclass, field

import numpy as np

from . import clock

DEFAULT_TIME_LIMIT_S = 60.0
DEFAULT_GAP = 1e-3

_OVERTIME_SHARE, _OVERTIME_S = 0.05, 0.5
"""Half of the 10% and one second by which a solver may pass its limit."""


@dataclass(frozen=True)
class Budget:
    """A deadline, counted from the budget's creation, the gaps and a random generator."""

    time_limit_s: float
    gap: float
    rng: np.random.Generator
    started_s: float = field(default_factory=lambda: clock.now_s())
    absolute_gap: float = 0.0
    """In the objective's unit. To close either gap is enough."""

    @property
    def elapsed_s(self) -> float:
        return clock.now_s() - self.started_s

    @property
    def remaining_s(self) -> float:
        return max(0.0, self.time_limit_s - self.elapsed_s)

    @property
    def with_overtime_s(self) -> float:
        """What remains for handing in a solution that has been found already."""
        return max(0.0, self.time_limit_s * (1 + _OVERTIME_SHARE) + _OVERTIME_S - self.elapsed_s)

    @property
    def expired(self) -> bool:
        return self.elapsed_s >= self.time_limit_s
