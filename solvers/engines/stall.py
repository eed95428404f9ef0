"""Notices that a method has stopped gaining, so that its time can go to another."""

import math

_SHARE_OF_GAP = 0.05
_WIDEST_GAP = 0.02
"""A wider gap, or the lack of a solution, says little about what a bound can still gain."""


class Stall:
    """Watches a bound rise towards the cutoff. To watch one fall, negate both.

    It has stalled when the last third of all its steps closed next to none of the gap. So the
    longer a method has been of use, the longer it may pause. Steps are counted and not timed, to
    keep a solve repeatable.
    """

    def __init__(self, patience: int) -> None:
        """No fewer steps than `patience` count as a pause."""
        self._patience = patience
        self._best: list[float] = []

    def stalled(self, bound: float, cutoff: float) -> bool:
        """Take note of one more step, which ended with this bound."""
        best = max([bound, *self._best[-1:]])
        self._best.append(best)
        window = max(self._patience, len(self._best) // 3)
        if len(self._best) <= window:
            return False
        if not math.isfinite(best):
            return True
        gap = min(cutoff - best, _WIDEST_GAP * abs(best))
        return best - self._best[-1 - window] <= _SHARE_OF_GAP * gap
