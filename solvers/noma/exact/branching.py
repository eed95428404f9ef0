"""The regions into which the search cuts the seatings, and the choice of the next cut."""

from typing import NamedTuple

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...core.proof import Step
from ...core.tolerances import FEASIBILITY
from ...engines.tolerances import INTEGRALITY
from .model import Model

WHOLE, PART = 0, 1

_LEAST_GAIN = 1e-12
"""Keeps a score that is a product from vanishing when one answer gains nothing."""
_PRIOR_WEIGHT = 0.5
"""How much a question's expected gain counts beside those seen, as a distance."""
_COUNT_BONUS = 3.0
"""How much more is expected of a question on the number of seats."""


class Region(NamedTuple):
    """A set of seatings. Only seats with a positive rate count as taken."""

    allowed: Bools
    """Subcarrier × user × kind: whether the user may sit there whole, and in part."""
    held: Bools
    """Subcarrier × user: whether the user must sit there."""
    seat_range: Ints
    """The fewest and the most seats of each user who is split, 2 × user."""

    @property
    def undecided(self) -> Bools:
        return (self.allowed[..., WHOLE] | self.allowed[..., PART]) & ~self.held


class Decision(NamedTuple):
    """An answer to one question of the `Brancher`."""

    row: int
    user: int
    yes: bool
    distance: float = 0.0
    """How far the master's own answer was from this one."""


class Brancher:
    """Asks whether a user sits on a subcarrier, or takes at most so many seats.

    Questions form a table with a column for each user: a row for each subcarrier, then one for
    each number of seats from 1. They are chosen by pseudo-costs, the gains in bound that their
    answers brought before. A new question is expected to gain in proportion to its user's price.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._subcarriers, users = model.noise_w.shape
        most = min(self._subcarriers, model.seats.size - users + 1)
        firsts: dict[bytes, int] = {}
        rows = enumerate(model.noise_w)
        self._kind = np.array([firsts.setdefault(row.tobytes(), index) for index, row in rows])
        self._limits = np.arange(1, most)[:, None]
        self._gain, self._distance = np.zeros((2, 2, self._subcarriers + most - 1, users))
        self._bonus = np.repeat([1.0, _COUNT_BONUS], [self._subcarriers, most - 1])[:, None]

    def root(self, power_w: float) -> Region:
        """Every seating that needs no more than this power."""
        noise_w, demand = self._model.noise_w, self._model.demand
        most = self._limits.size + 1
        with np.errstate(over="ignore"):
            whole = noise_w * np.expm1(demand) <= power_w * (1 + FEASIBILITY)
        allowed = np.stack([whole, np.isfinite(noise_w) & (most > 1)], axis=2)
        seat_range = np.repeat([[2], [max(most, 2)]], demand.size, axis=1)
        return Region(allowed, np.zeros(noise_w.shape, np.bool_), seat_range)

    def narrow(self, region: Region, decision: Decision) -> Region:
        """The seatings of a region that agree with a decision."""
        allowed, held, seat_range = (
            region.allowed.copy(),
            region.held.copy(),
            region.seat_range.copy(),
        )
        row, user, yes, _ = decision
        limit = row - self._subcarriers + 1
        if limit > 0 and not yes:
            allowed[:, user, WHOLE] = False
            seat_range[0, user] = limit + 1
        elif limit == 1:
            allowed[:, user, PART] = False
        elif limit > 1:
            seat_range[1, user] = limit
        elif yes:
            held[row, user] = True
            if held[row].sum() == self._model.width:
                allowed[row, ~held[row]] = False
        else:
            allowed[self._twins(region, row), user] = False

        if taken := held[:, user].sum():
            allowed[~held[:, user] | (taken > 1), user, WHOLE] = False
            seat_range[0, user] = max(seat_range[0, user], taken)
            if taken == seat_range[1, user]:
                allowed[~held[:, user], user] = False
        return Region(allowed, held, seat_range)

    def _twins(self, region: Region, subcarrier: int) -> Ints:
        """The subcarriers that a region cannot tell from this one, itself included.

        If a user sits on any of them, a seating of the same power has it on this one. So the answer
        "no" may hold for all (orbital branching, by Ostrowski, Linderoth, Rossi and Smriglio).
        """
        twins = np.flatnonzero(self._kind == self._kind[subcarrier])
        if twins.size == 1:
            return twins
        alike = (region.allowed[twins] == region.allowed[subcarrier]).all(axis=(1, 2))
        return twins[alike & (region.held[twins] == region.held[subcarrier]).all(axis=1)]

    def record(self, step: Step, decision: Decision) -> list[Step]:
        """The steps for yes and for no to a decision's question."""
        if (seats := decision.row - self._subcarriers + 1) > 0:
            return step.split("seats", user=decision.user, seats=seats)
        return step.split("seat", user=decision.user, subcarrier=decision.row)

    def learn(self, decision: Decision, gain: float) -> None:
        if decision.distance:
            place = (int(decision.yes), decision.row, decision.user)
            self._gain[place] += gain
            self._distance[place] += decision.distance

    def choose(self, region: Region, share: Floats, prices: Floats) -> list[Decision]:
        """Both answers to the best question that the master leaves open, the nearer first."""
        answer = self._answers(share)
        askable = self._askable(region) & (np.abs(answer - 0.5) < 0.5 - INTEGRALITY)
        if not askable.any():
            return []
        prior = self._bonus * (np.abs(prices) + _LEAST_GAIN)
        if self._distance.any():
            prior *= (self._gain.sum() + _LEAST_GAIN) / (self._distance * prior).sum()
        no, yes = (self._gain + _PRIOR_WEIGHT * prior) / (self._distance + _PRIOR_WEIGHT)
        score = (no * answer + _LEAST_GAIN) * (yes * (1 - answer) + _LEAST_GAIN)
        row, user = divmod(int(np.where(askable, score, -1.0).argmax()), prices.size)
        lean = float(answer[row, user])
        decisions = [Decision(row, user, True, 1 - lean), Decision(row, user, False, lean)]
        return decisions if lean >= 0.5 else decisions[::-1]

    def _askable(self, region: Region) -> Bools:
        whole, part = region.allowed.max(axis=0).T
        fewest, most = region.seat_range
        counts = part & (fewest <= self._limits) & (self._limits < most)
        counts[:1] = whole & part
        return np.vstack([region.undecided, counts])

    def _answers(self, share: Floats) -> Floats:
        """The master's answers, from 0 for no to 1 for yes."""
        whole, part = share.sum(axis=0).T
        counts = np.clip(self._limits + 1 - whole - part, 0, 1)
        if self._model.equal_rates:
            # The master evens out a user's rates only when told the number of seats.
            counts[np.abs(self._limits - whole - part) < 2 * INTEGRALITY] = 0.5
        counts[:1] = whole
        return np.vstack([share[..., WHOLE] + share[..., PART], counts])
