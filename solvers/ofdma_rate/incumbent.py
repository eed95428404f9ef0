"""Turns assignments into reported solutions, and translates between the two kinds of units."""

import math

import numpy as np

from ...channel.arrays import Ints
from ..core.progress import Progress
from ..core.tolerances import SMALLEST_GAP
from .local_search import improve
from .system import System, as_solution

_COARSEST_GAP = 1e-3
"""Relaxations are solved at least as finely as this gap needs, or they would guide badly."""


class Incumbent:
    """The best solution of a search, in the system's units."""

    def __init__(self, system: System, progress: Progress) -> None:
        self.system, self.progress = system, progress
        self.gap = min(max(progress.budget.gap, SMALLEST_GAP), _COARSEST_GAP)
        self._tried: set[int] = set()

    @property
    def cutoff(self) -> float:
        """A bound at or below this closes the gap."""
        if self.system.unit_bps == 0:
            return -math.inf if self.progress.solution is None else math.inf
        return self.progress.cutoff / self.system.unit_bps

    def in_bps(self, bound: float) -> float:
        return bound * self.system.unit_bps if math.isfinite(bound) else bound

    def search_from(self, owner: Ints, level: float, bound: float) -> None:
        """Offer the best assignment near `owner`, stopping once it is well within the gap."""
        if (key := hash(tuple(owner.tolist()))) in self._tried:
            return
        self._tried.add(key)
        power, enough = np.empty(owner.size), bound / (1 + self.gap / 2)
        with self.progress.phase("heuristic"):
            remaining_s = float(self.progress.budget.remaining_s)
            value = self.in_bps(improve(self.system, owner, power, level, enough, remaining_s))
        if self.progress.improves(value):
            self.progress.offer(value, as_solution(self.system, owner, power))
