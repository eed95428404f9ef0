"""Judges an allocation from the instance alone. No solver shares this arithmetic."""

import math

import numpy as np

from ...channel.arrays import Floats
from ..core.violation import Violation, at_least, at_most, check_index
from .instance import Instance
from .solution import UNUSED, Solution


def check(instance: Instance, solution: Solution) -> float:
    """The (weighted) total rate of a feasible allocation in bit/s, or the users it satisfies."""
    _check_form(instance, solution)
    _check_power(instance, solution)
    rates_bps = user_rates_bps(instance, solution)
    satisfied = at_least(rates_bps, instance.demand_bps)
    if instance.objective == "users":
        return float(satisfied.sum())
    if not satisfied.all():
        user = satisfied.argmin()
        raise Violation(
            "demand",
            f"user {user} gets {rates_bps[user]:.7g} of {instance.demand_bps[user]:.7g} bit/s",
        )
    return math.fsum(rates_bps if instance.weight is None else instance.weight * rates_bps)


def user_rates_bps(instance: Instance, solution: Solution) -> Floats:
    """The rate of each user under a well-formed allocation."""
    owner = np.array(solution.user)
    used = np.flatnonzero(owner != UNUSED)
    noise_w = instance.noise_w
    noise_w = noise_w[used] if noise_w.ndim == 1 else noise_w[owner[used], used]
    bits_per_hz_s = np.log1p(np.array(solution.power_w)[used] / noise_w) / math.log(2)
    rates_bps = np.zeros(instance.users)
    np.add.at(rates_bps, owner[used], instance.bandwidth_hz[used] * bits_per_hz_s)
    return rates_bps


def _check_form(instance: Instance, solution: Solution) -> None:
    for name, values in (("user", solution.user), ("power_w", solution.power_w)):
        if len(values) != instance.subcarriers:
            raise Violation(
                "shape", f"{name} has {len(values)} entries for {instance.subcarriers} subcarriers"
            )
    for user in sorted(set(solution.user) - {UNUSED}):
        check_index("user", user, instance.users)


def _check_power(instance: Instance, solution: Solution) -> None:
    power_w = solution.power_w
    if (least_w := min(power_w)) < 0:
        raise Violation("negative power", f"subcarrier {power_w.index(least_w)} has {least_w} W")
    if not at_most(total_w := sum(power_w), instance.power_w):
        raise Violation("total power", f"{total_w:.7g} W is over {instance.power_w:.7g} W")
    if (limit_w := instance.subcarrier_power_w) is not None:
        within_limit = at_most(np.array(power_w), limit_w)
        if not within_limit.all():
            over = within_limit.argmin()
            raise Violation(
                "subcarrier power",
                f"subcarrier {over} has {power_w[over]:.7g} W, over {limit_w[over]:.7g} W",
            )
