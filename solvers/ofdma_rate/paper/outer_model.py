"""The paper's MILP relaxation: (3), (4), (6) to (9), (11) and (13), with tangents for (12)."""

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...engines.model import LinearModel, ModelBuilder
from ...engines.tolerances import LARGEST_COEFFICIENT, SMALLEST_COEFFICIENT
from ..system import System


class OuterModel:
    """Each pair of user and subcarrier has a binary x, a power p and a rate r.

    The rate is a share of the most that the pair can carry, which keeps coefficients near 1.
    Every change made for the solver's sake relaxes the model.
    """

    def __init__(self, system: System, *, counts_users: bool, perspective: bool) -> None:
        self._system, self._perspective = system, perspective
        self._noise = system.noise[system.channel]
        self._max_rate = system.max_rate[system.channel]
        users, subcarriers = shape = self._noise.shape
        worth = system.weight[:, None] * self._max_rate
        self.unit = 1.0 if counts_users else float(worth.max()) or 1.0
        """The objective, in the system's units, of a cost of −1."""
        self.has_exclusions = False

        self._builder = builder = ModelBuilder()
        self.assigned = builder.add_variables(np.zeros(shape), integer=True)
        self._power = builder.add_variables(np.zeros(shape), upper=system.cap, integer=False)
        rate_cost = np.zeros(shape) if counts_users else -_raised(worth / self.unit)
        self._rate = builder.add_variables(rate_cost, integer=False)
        self.served = builder.add_variables(
            np.full(users, -float(counts_users)), lower=float(not counts_users), integer=True
        )

        builder.add_terms(builder.add_rows(1, upper=system.budget), self._power)
        builder.add_terms(builder.add_rows(subcarriers, upper=1.0), self.assigned)
        switches = builder.add_rows(shape, upper=0.0)
        builder.add_terms(switches, self._power)
        builder.add_terms(switches, self.assigned, -_raised(system.cap))
        if perspective:  # The cap r ≤ 1 is a cut like any other, and has this perspective form.
            caps = builder.add_rows(shape, upper=0.0)
            builder.add_terms(caps, self._rate)
            builder.add_terms(caps, self.assigned, -1.0)
        self._add_demands()

    def _add_demands(self) -> None:
        """A demand too small for the solver to see asks only for a subcarrier that can carry it."""
        builder, demand = self._builder, self._system.demand[:, None]
        rows = builder.add_rows(demand.shape, lower=0.0)
        builder.add_terms(rows, self.served[:, None], -1.0 * (demand > 0))
        part = np.divide(self._max_rate, demand, out=np.zeros_like(self._noise), where=demand > 0)
        slight = part > LARGEST_COEFFICIENT
        builder.add_terms(rows, self.assigned, 1.0 * slight)
        builder.add_terms(rows, self._rate, _raised(part) * ~slight)

    def build(self) -> LinearModel:
        return self._builder.build()

    def add_tangents(self, pairs: Bools, power: Floats) -> None:
        """The Kelley cut (14) or the perspective cut (15) of each marked pair, at its `power`.

        Near zero power, slopes reach 1e11. Such a tangent moves right until a solver can take it.
        """
        pairs = pairs & (self._max_rate > 0)
        bandwidth = np.broadcast_to(self._system.bandwidth, pairs.shape)[pairs]
        noise, height = self._noise[pairs], bandwidth / self._max_rate[pairs]
        at = np.maximum(
            np.broadcast_to(power, pairs.shape)[pairs], height / LARGEST_COEFFICIENT - noise
        )
        slope = height / (noise + at)
        intercept = _raised(height * np.log1p(at / noise) - slope * at)
        rows = self._builder.add_rows(at.size, upper=0.0 if self._perspective else intercept)
        self._builder.add_terms(rows, self._rate[pairs])
        self._builder.add_terms(rows, self._power[pairs], -_raised(slope))
        if self._perspective:
            self._builder.add_terms(rows, self.assigned[pairs], -intercept)

    def exclude(self, x: Floats) -> None:
        """Cut off this choice of users, under this assignment or any part of it."""
        owner, served = self.decisions(x)
        others = np.arange(served.size)[:, None] != owner
        row = self._builder.add_rows(1, lower=1.0 - served.sum())
        self._builder.add_terms(row, self.assigned[others])
        self._builder.add_terms(row, self.served, np.where(served, -1.0, 1.0))
        self.has_exclusions = True

    def decisions(self, x: Floats) -> tuple[Ints, Bools]:
        """Each subcarrier's owner, the first user if it has none, and who is served."""
        return x[self.assigned].round().argmax(axis=0), x[self.served].round() > 0

    def violations(self, x: Floats, tolerance: float) -> tuple[Bools, Floats]:
        """The pairs whose rate is more than `tolerance` too high, and the power each rate needs."""
        bandwidth, rate = self._system.bandwidth, x[self._rate].clip(0, 1) * self._max_rate
        carried = bandwidth * np.log1p(x[self._power].clip(0) / self._noise)
        return rate > carried * (1 + tolerance), self._noise * np.expm1(rate / bandwidth)


def _raised(coefficient: Floats) -> Floats:
    return np.where(coefficient > 0, np.maximum(coefficient, SMALLEST_COEFFICIENT), 0.0)
