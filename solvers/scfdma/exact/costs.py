"""What blocks cost, in a unit that keeps the solvers' numbers near 1."""

import math
from fractions import Fraction

import numpy as np

from ...core.progress import Progress
from ...core.tolerances import ROUNDING
from ..instance import Instance

_LARGEST_DENOMINATOR = 1000
_STEP_TOLERANCE = 1e-14
"""Two costs this near to a simple ratio have it: they are a few roundings from their inputs."""


class Costs:
    """For the users who have a demand. The unit is the most that any of them puts on one cell."""

    def __init__(self, instance: Instance) -> None:
        self.senders: list[int] = np.flatnonzero(instance.demand_bits).tolist()
        """The number that each of these users has in the instance."""
        limits_w = instance.user_power_w[self.senders]
        self.unit_w = min(instance.subcarrier_power_w, float(limits_w.max(initial=0.0))) or 1.0
        unlimited_w = instance.subcarrier_power_w * np.arange(instance.subcarriers + 1)
        self.by_width = np.minimum(unlimited_w, limits_w[:, None]) / self.unit_w
        """sender × width, from width 0."""
        self.ceiling = instance.slots * min(float(self.by_width[:, -1].sum()), instance.subcarriers)
        """No schedule costs more."""
        # Costs rise evenly with the width up to the user's limit, so the two ends settle it.
        self.step = _common_step(sorted(set(self.by_width[:, [1, -1]].ravel().tolist()) - {0.0}))
        """Every schedule costs a multiple of this. It is 0 if there is no such number."""

    def plain_w(self, bound: float) -> float:
        """A bound in watts. It is infinite if no schedule could cost that much."""
        return math.inf if bound > self.ceiling * (1 + ROUNDING) else max(bound, 0.0) * self.unit_w

    def rounded_w(self, bound: float) -> float:
        """As `plain_w`, but raised to the next cost that a schedule could have."""
        if self.step and 0 < bound <= self.ceiling:
            bound = math.ceil(bound / self.step * (1 - ROUNDING)) * self.step
        return self.plain_w(bound)

    def needed(self, bound_w: float) -> float:
        """A bound in the unit here for which `rounded_w` is at least `bound_w`, and hardly more."""
        bound = bound_w / self.unit_w
        if self.step and bound <= self.ceiling:
            bound = (math.ceil(bound / self.step) - 1) * self.step
        return min(bound, self.ceiling) * (1 + 2 * ROUNDING) + ROUNDING

    def prove(self, bound: float, progress: Progress) -> None:
        """Report a bound on the whole instance, rounded up."""
        progress.prove(self.rounded_w(bound))


def _common_step(costs: list[float]) -> float:
    """The greatest number of which these ascending costs are multiples, unless it is tiny."""
    if not costs or costs[-1] * _STEP_TOLERANCE > costs[0]:
        return 0.0
    denominator = 1
    for cost in costs:
        ratio = cost / costs[0]
        fraction = Fraction(ratio).limit_denominator(_LARGEST_DENOMINATOR)
        denominator = math.lcm(denominator, fraction.denominator)
        if abs(fraction - ratio) > _STEP_TOLERANCE * ratio or denominator > _LARGEST_DENOMINATOR:
            return 0.0
    return costs[0] / denominator
