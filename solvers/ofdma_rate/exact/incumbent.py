"""Turns assignments into reported solutions, and translates between the two kinds of units."""

import math

from ....channel.arrays import Ints
from ...core.progress import Progress
from ...core.tolerances import ROUNDING, SMALLEST_GAP
from ..slack import offer_assignment
from ..system import System, for_bounds
from .local_search import sweep

_COARSEST_GAP = 1e-3
"""Relaxations are solved at least as finely as this gap needs, or they would guide badly."""
_MAX_SWEEPS = 30
_MAX_MISSES = 4
"""Sweeps that may end over the power limit. Each makes power dearer by `_DEARER`."""
_DEARER = 4.0


class Incumbent:
    """The best solution of a search, in the system's units."""

    def __init__(self, system: System, progress: Progress) -> None:
        self.system, self.progress = system, progress
        self.gap = min(max(progress.budget.gap, SMALLEST_GAP), _COARSEST_GAP)
        self.floor = float(system.weight @ for_bounds(system).demand) * (1 - ROUNDING)
        """The worth of the demands. A bound below it proves that there is no solution."""
        self._tried: set[int] = set()

    @property
    def cutoff(self) -> float:
        """A bound at or below this closes the gap."""
        if self.system.unit_bps == 0:
            return -math.inf if self.progress.solution is None else math.inf
        return self.progress.cutoff / self.system.unit_bps

    def in_bps(self, bound: float) -> float:
        return bound * self.system.unit_bps if math.isfinite(bound) else bound

    def proven_bps(self, bound: float) -> float:
        """As `in_bps`, but −∞ for a bound below the worth of the demands."""
        return self.in_bps(bound) if bound >= self.floor else -math.inf

    def offer(self, owner: Ints) -> tuple[float, float]:
        """Offer this assignment at its best powers. Returns its value and base level."""
        return offer_assignment(self.system, owner, self.progress)

    def search_from(self, owner: Ints, level: float, bound: float) -> None:
        """Improve `owner` until it is well within the gap of `bound`, or no sweep helps."""
        if (key := hash(owner.tobytes())) in self._tried:
            return
        self._tried.add(key)
        budget, best, misses, changed = self.progress.budget, -math.inf, 0, True
        with self.progress.phase("heuristic"):
            for _ in range(_MAX_SWEEPS):
                value, base = self.offer(owner)
                if value > best:
                    best, level = value, base if base > 0 else level
                elif value > -math.inf:
                    return
                else:
                    level /= _DEARER if misses else 1.0
                    misses += 1 if changed else 2
                if best * (1 + self.gap / 2) >= bound or misses > _MAX_MISSES or budget.expired:
                    return
                changed = sweep(self.system, owner, level, float(budget.remaining_s))
