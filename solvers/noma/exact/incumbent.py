"""The best seating of a solve, and the ways in which all methods come by better ones."""

import math

import numpy as np

from ....channel.arrays import Floats
from ...core.problem import Declined
from ...core.progress import Progress
from ...core.tolerances import ROUNDING
from ..instance import Instance
from .annealing import DRAWS_PER_MOVE, anneal
from .matching import first_seating, rematch, round_shares
from .model import NOBODY, build_model, build_solution
from .water_filling import PRECISE, QUICK, ROUGH, Seating, new_seating, settle, total_power_w

_NOTICEABLE = 10 * ROUNDING
"""A smaller gain is rounding, and not worth a new solution."""

_HOT, _COLD = 0.6, 0.08
"""Temperatures, in units of the mean power of a subcarrier."""
_MOVES_PER_SEAT = 20
"""In one stage of the annealing, between two rounds of matching."""
_MATCHINGS_PER_STAGE = 2
_WORK_PER_STAGE = 20_000_000
"""Moves times seats. The clock is read between stages, so this and the next keep them short."""
_MOST_MATCHED = 512


class Incumbent:
    """Turns seatings into solutions, and reports those that improve."""

    def __init__(self, instance: Instance, progress: Progress, equal_rates: bool = False) -> None:
        self.model = build_model(instance, equal_rates)
        self.seating = new_seating(self.model, np.full(2 * instance.subcarriers, NOBODY))
        """The best so far."""
        self._instance = instance
        self._progress = progress

    def start(self) -> bool:
        """Offer a first solution. Returns whether the instance has any."""
        holder = first_seating(self.model)
        if holder is None:
            return False
        self.offer(new_seating(self.model, holder))
        if self._progress.solution is None:
            raise Declined("the demands need more power than floating point can hold")
        return True

    def offer(self, seating: Seating, precise: bool = False) -> float:
        """Give a seating its best rates, and report it. Returns its power."""
        power_w = settle(self.model, seating, *(PRECISE if precise else QUICK))
        if self._progress.improves(power_w * (1 + _NOTICEABLE)):
            self.seating = seating.copy()
            solution = build_solution(self._instance, seating.holder, seating.snr)
            self._progress.offer(power_w, solution)
        return power_w

    def offer_rounded(self, share: Floats, rate: Floats | None = None) -> Seating | None:
        """Round the users' shares of the subcarriers. Water-filling starts from `rate`."""
        holder = round_shares(self.model, share)
        if holder is None:
            return None
        seating = new_seating(self.model, holder, rate)
        return seating if math.isfinite(self.offer(seating)) else None

    def anneal(self, effort: int, start: Seating | None = None, hot: float = _HOT) -> None:
        """Cool down from a settled seating, with `effort` moves for each seat and user.

        Single moves rarely shift a whole chain of users, so matchings alternate with them.
        """
        model, progress = self.model, self._progress
        seating = (start or self.seating).copy()
        best = seating.copy()
        seats, subcarriers = model.seats.size, model.noise_w.shape[0]
        moves = min(_MOVES_PER_SEAT * seats, _WORK_PER_STAGE // seats)
        stages = math.ceil(effort * model.demand.size * seats / moves)
        with progress.phase("annealing"):
            for stage in range(1, stages + 1):
                if progress.done:
                    break
                heat = hot * (_COLD / hot) ** (stage / stages) / subcarriers
                anneal(
                    model, seating, best, progress.budget.rng.random((moves, DRAWS_PER_MOVE)), heat
                )
                for _ in range(_MATCHINGS_PER_STAGE if subcarriers <= _MOST_MATCHED else 0):
                    seating = self._rematched(seating)
                if settle(model, seating, *ROUGH) < total_power_w(model, best):
                    best = seating.copy()
            seating = new_seating(model, best.holder)
            seating.snr[:] = best.snr
            self.offer(seating)

    def _rematched(self, seating: Seating) -> Seating:
        model = self.model
        lifted = 2 * np.arange(model.noise_w.shape[0])
        if model.width == 2:
            lifted += self._progress.budget.rng.random(lifted.size) < 0.5
        source = rematch(model, seating.holder, seating.snr, lifted)
        moved = new_seating(model, seating.holder[source])
        moved.snr[:] = seating.snr[source]
        return moved
