"""The best seating of a solve, and the ways in which all methods come by better ones."""

import math

import numpy as np

from ...channel.arrays import Floats
from ..core.problem import Declined
from ..core.progress import Progress
from .annealing import DRAWS_PER_MOVE, anneal
from .instance import Instance
from .matching import first_seating, rematch, round_shares
from .model import NOBODY, build_model, build_solution
from .water_filling import Seating, new_seating, settle, total_power_w

_ROUGH, _QUICK, _PRECISE = (1e-2, 3), (1e-7, 200), (1e-14, 20_000)
"""Tolerance in nats, and most sweeps. The power is off by about the square of the tolerance."""
_NOTICEABLE = 1e-11

_HOT, _COLD = 0.4, 0.05
"""Temperatures, in units of the mean power of a subcarrier."""
_MOVES_PER_SEAT = 20
"""In one stage of the annealing, between two rounds of matching."""
_MATCHINGS_PER_STAGE = 2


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
        power_w = settle(self.model, seating, *(_PRECISE if precise else _QUICK))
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
        seating = new_seating(self.model, holder)
        if rate is not None:
            taken = np.flatnonzero(holder != NOBODY)
            seating.snr[taken] = np.expm1(rate[taken >> 1, holder[taken]])
        return seating if math.isfinite(self.offer(seating)) else None

    def anneal(self, effort: int, start: Seating | None = None, hot: float = _HOT) -> None:
        """Cool down from a settled seating, with `effort` moves for each seat and user.

        Single moves rarely shift a whole chain of users, so matchings alternate with them.
        """
        model, progress = self.model, self._progress
        seating = (start or self.seating).copy()
        best = seating.copy()
        stages = math.ceil(effort * model.demand.size / _MOVES_PER_SEAT)
        shape = (_MOVES_PER_SEAT * model.seats.size, DRAWS_PER_MOVE)
        with progress.phase("annealing"):
            for stage in range(1, stages + 1):
                if progress.done:
                    break
                heat = hot * (_COLD / hot) ** (stage / stages) / model.noise_w.shape[0]
                anneal(model, seating, best, progress.budget.rng.random(shape), heat)
                for _ in range(_MATCHINGS_PER_STAGE):
                    seating = self._rematched(seating)
                if settle(model, seating, *_ROUGH) < total_power_w(model, best):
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
