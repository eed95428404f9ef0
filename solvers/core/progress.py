"""Where a running solver reports its solutions and proofs."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from . import clock
from .budget import Budget
from .result import Sense, TracePoint
from .solution import BaseSolution
from .tolerances import SMALLEST_GAP

_MAX_TRACE_POINTS = 256


class Progress:
    """The best solution and the best proven bound of one solve, with their history.

    Values are in the problem's own sense and units. `value` is the incumbent's, and infinitely
    bad while there is none. `bound` is the other side: no solution is better than it.
    """

    def __init__(self, budget: Budget, sense: Sense = Sense.MINIMISE) -> None:
        self.budget = budget
        self.sense = sense
        self.solution: BaseSolution | None = None
        self.value = sense.sign * math.inf
        self.bound = -sense.sign * math.inf
        self.counters: dict[str, float] = {}
        self.trace: list[TracePoint] = []
        self.message: str | None = None
        """Anything the user should know, such as why a method gave up."""

    def improves(self, value: float) -> bool:
        return self.sense.sign * value < self.sense.sign * self.value

    def offer(self, value: float, solution: BaseSolution) -> None:
        """Report a feasible solution. It is kept if it is the best so far."""
        if self.improves(value):
            self.value, self.solution = float(value), solution
            self._record()

    def prove(self, bound: float) -> None:
        """Report a proof that no solution of the whole instance is better than `bound`."""
        if self.sense.sign * bound > self.sense.sign * self.bound:
            self.bound = float(bound)
            self._record()

    def prove_infeasible(self) -> None:
        self.prove(self.sense.sign * math.inf)

    @property
    def infeasible(self) -> bool:
        return self.bound == self.sense.sign * math.inf

    @property
    def cutoff(self) -> float:
        """The bound that would close the gap. A subproblem that reaches it needs no more work."""
        # A hair inside the gap, so that it still holds for the checker's own sum.
        ratio = 1.0 + max(self.budget.gap, SMALLEST_GAP) - SMALLEST_GAP / 10
        return self.value / ratio if self.sense is Sense.MINIMISE else self.value * ratio

    def closes(self, bound: float) -> bool:
        return self.sense.sign * bound >= self.sense.sign * self.cutoff

    @property
    def done(self) -> bool:
        """Whether the gap is closed, infeasibility proven, or the time up."""
        return self.closes(self.bound) or self.budget.expired

    def count(self, name: str, amount: float = 1) -> None:
        """Add to a counter. The trace follows `nodes` where there is one, else `iterations`."""
        self.counters[name] = self.counters.get(name, 0.0) + float(amount)

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Add the time spent inside to the counter `<name>_s`."""
        started_s = clock.now_s()
        try:
            yield
        finally:
            self.count(f"{name}_s", clock.now_s() - started_s)

    def _record(self) -> None:
        if len(self.trace) == _MAX_TRACE_POINTS:
            # Each point stays true on its own, so thinning loses only detail.
            del self.trace[_MAX_TRACE_POINTS // 4 :: 2]
        sides = [side if math.isfinite(side) else None for side in (self.bound, self.value)]
        lower, upper = sides if self.sense is Sense.MINIMISE else reversed(sides)
        iteration = int(self.counters.get("nodes", self.counters.get("iterations", 0)))
        self.trace.append(TracePoint(self.budget.elapsed_s, iteration, lower, upper))
