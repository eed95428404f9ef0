"""An instance as the solvers see it: users with a demand only, and rates in nats."""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats, Ints
from ..instance import Instance
from ..solution import Cancellation, Solution

NOBODY = -1

_MOST_NOISE = 1e200


class Model(NamedTuple):
    """With a = 1/β and γ = e^rate − 1, a pair costs a₁·γ₁ + a₂·γ₂ + min(a₁, a₂)·γ₁·γ₂.

    Subcarrier i has the two seats 2·i and 2·i + 1, so a seat's neighbour is `seat ^ 1`. Under
    orthogonal access the odd seats stay empty.
    """

    noise_w: Floats
    """a, subcarrier × user. Infinite where the threshold is 0."""
    demand: Floats
    seats: Ints
    """Those that may be taken."""
    equal_rates: bool
    """Whether a user must split their demand evenly over their seats."""

    @property
    def width(self) -> int:
        """The most users on a subcarrier."""
        return self.seats.size // self.noise_w.shape[0]

    def noise_in(self, unit_w: float) -> Floats:
        """a in another unit, cut off so that a·0 is 0. A lower a keeps every bound valid."""
        with np.errstate(over="ignore"):
            return np.minimum(self.noise_w / unit_w, _MOST_NOISE)


def build_model(instance: Instance, equal_rates: bool = False) -> Model:
    served = instance.demand_bps_hz > 0
    threshold = np.ascontiguousarray(instance.threshold[served].T)
    with np.errstate(divide="ignore", over="ignore"):
        noise_w = np.where(threshold > 0, np.minimum(1 / threshold, np.finfo(float).max), np.inf)
    seats = np.arange(0, 2 * instance.subcarriers, 2 // instance.users_per_subcarrier)
    return Model(noise_w, instance.demand_bps_hz[served] * math.log(2), seats, equal_rates)


def build_solution(instance: Instance, holder: Ints, snr: Floats) -> Solution:
    """The least powers for the SNRs of the users in their seats, by the paper's equation 18."""
    served = np.flatnonzero(instance.demand_bps_hz > 0).tolist()
    rate, power_w = np.zeros((2, instance.users, instance.subcarriers))
    cancellations = []
    for subcarrier, threshold in enumerate(instance.threshold.T):
        seats = (2 * subcarrier, 2 * subcarrier + 1)
        wanted = {served[holder[seat]]: snr[seat] for seat in seats if snr[seat] > 0}
        order = sorted(wanted, key=threshold.__getitem__, reverse=True)
        interference_w = 0.0
        for user in order:
            rate[user, subcarrier] = math.log1p(wanted[user]) / math.log(2)
            power_w[user, subcarrier] = wanted[user] * (1 / threshold[user] + interference_w)
            interference_w = power_w[user, subcarrier]
        if len(order) == 2:
            cancellations.append(
                Cancellation(subcarrier=subcarrier, user=order[0], cancels=order[1])
            )
    # Validating each number of these mostly empty tables would take longer than a large solve.
    return Solution.model_construct(
        rate_bps_hz=_rows(rate), power_w=_rows(power_w), cancellations=tuple(cancellations)
    )


def _rows(table: Floats) -> tuple[tuple[float, ...], ...]:
    rows = []
    for values in table:
        row = [0.0] * values.size
        for subcarrier in values.nonzero()[0].tolist():
            row[subcarrier] = float(values[subcarrier])
        rows.append(tuple(row))
    return tuple(rows)
