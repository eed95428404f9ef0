"""Where a running solver reports its solutions and proofs."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from . import clock
from .budget import Budget
from .proof import NO_PROOF, Proof
from .result import Sense, TracePoint, Trust
from .solution import BaseSolution
from .tolerances import SMALLEST_GAP

_MAX_TRACE_POINTS = 256

Accepts = Callable[[float, BaseSolution], bool]
"""Whether the checker takes a solution, at no worse a value than this one."""


COUNTERS = (
    *("allocations", "approximate_iterations", "branchings", "columns", "dives", "iterations"),
    *("milp_nodes", "nodes", "passes", "replans", "searches", "seat_nodes"),
)
"""What built-in methods count, beside the seconds of their phases."""


class Progress:
    """The best solution and the best proven bound of one solve, with their history.

    Values are in the problem's own sense and units. `value` is the incumbent's, and infinitely
    bad while there is none. `bound` is the other side: no solution is better than it.
    """

    def __init__(
        self,
        budget: Budget,
        sense: Sense = Sense.MINIMISE,
        accepts: Accepts = lambda *_: True,
        *,
        certify: bool = False,
    ) -> None:
        self.proof = Proof(sense, recording=True) if certify else NO_PROOF
        """Takes the prices and branches behind each bound."""
        self.budget = budget
        self.sense = sense
        self.accepts = accepts
        self.solution: BaseSolution | None = None
        self.value = sense.sign * math.inf
        self.bound = -sense.sign * math.inf
        self.doubted = sense.sign * math.inf
        """The best value that `doubt` was given."""
        self.counters: dict[str, float] = {}
        self.trace: list[TracePoint] = []
        self.message: str | None = None
        """Anything the user should know, such as why a method gave up."""
        self.trust: Trust | None = None
        """What the bound rests on, if that is a user's code."""

    def improves(self, value: float) -> bool:
        return self.sense.sign * value < self.sense.sign * self.value

    def offer(self, value: float, solution: BaseSolution) -> None:
        """Report a feasible solution. It is kept if it is the best so far."""
        if self.improves(value):
            self.value, self.solution = float(value), solution
            self._record()

    def offer_borderline(self, value: float, solution: BaseSolution) -> bool:
        """Report a solution that a rounding error may put outside the checker's slack.

        Returns whether the checker takes it. If not, its value is in doubt.
        """
        accepted = self.accepts(value, solution)
        if accepted:
            self.offer(value, solution)
        else:
            self.doubt(value)
        return accepted

    def doubt(self, value: float) -> None:
        """Report that a solution of this value may exist, though none that passes was made.

        A search may then go on as if it did not exist, since no bound is let past it.
        """
        self.doubted = min(self.doubted, value, key=lambda each: self.sense.sign * each)

    def prove(self, bound: float) -> None:
        """Report a proof that no solution of the whole instance is better than `bound`."""
        sign = self.sense.sign
        if (key := min(sign * bound, sign * self.doubted)) > sign * self.bound:
            self.bound = float(sign * key)
            self._record()

    def prove_plainly(self, bound: float) -> None:
        """As `prove`, for a bound that the problem's verifier finds without any prices."""
        self.prove(bound)
        self.proof.root.price(bound)

    def withdraw_proofs(self) -> None:
        """Before any solution: take back the bounds, which held for a narrower problem only."""
        assert self.solution is None
        self.bound = -self.sense.sign * math.inf
        self.trace.clear()
        self.proof.clear()

    def prove_infeasible(self) -> None:
        self.prove(self.sense.sign * math.inf)

    @property
    def infeasible(self) -> bool:
        return self.bound == self.sense.sign * math.inf

    @property
    def cutoff(self) -> float:
        """The bound that would close the gap. A subproblem that reaches it needs no more work."""
        # A hair inside the gaps, so that they still hold for the checker's own sum.
        gap, value = max(self.budget.gap, SMALLEST_GAP) - SMALLEST_GAP / 10, self.value
        if math.isinf(value):
            return value
        margin = max(self.budget.absolute_gap - SMALLEST_GAP / 10 * abs(value), 0.0)
        if self.sense is Sense.MAXIMISE:
            return max(value * (1 + math.copysign(gap, value)), value + margin)
        if value < 0:
            return value - max(gap * -value, margin)
        return min(value / (1 + gap), max(value - margin, 0.0))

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

    def mark(self) -> None:
        """Give the iteration that ends here a point in the trace, though it improved nothing."""
        if not self.trace or self.trace[-1].iteration != self._iteration:
            self._record()

    @property
    def _iteration(self) -> int:
        return int(self.counters.get("nodes", self.counters.get("iterations", 0)))

    def _record(self) -> None:
        if len(self.trace) == _MAX_TRACE_POINTS:
            # Each point stays true on its own, so thinning loses only detail.
            del self.trace[_MAX_TRACE_POINTS // 4 :: 2]
        sides = [side if math.isfinite(side) else None for side in (self.bound, self.value)]
        lower, upper = sides if self.sense is Sense.MINIMISE else reversed(sides)
        self.trace.append(TracePoint(self.budget.elapsed_s, self._iteration, lower, upper))
