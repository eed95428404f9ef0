"""Judges an allocation from the instance alone. No solver shares this arithmetic."""

import math
from collections.abc import Sequence

import numpy as np

from ...channel.arrays import Floats
from ..core.violation import Violation, at_least, check_index
from .instance import Instance
from .solution import Solution


def check(instance: Instance, solution: Solution) -> float:
    """The total power of a feasible allocation, in W."""
    decoding_orders(instance, solution)
    for user, demand in enumerate(instance.demand_bps_hz):
        if not at_least(rate := sum(solution.rate_bps_hz[user]), demand):
            raise Violation("demand", f"user {user} gets {rate:.7g} of {demand:.7g} bit/s/Hz")
    total_w = sum(map(sum, solution.power_w))
    if not math.isfinite(total_w):
        raise Violation("objective", "the total power is not a finite number")
    return total_w


def power_without_slack_w(instance: Instance, solution: Solution) -> float:
    """The power that the same seats need if each user's rates are scaled to its whole demand."""
    rate = np.array(solution.rate_bps_hz)
    total = rate.sum(axis=1, keepdims=True)
    rate *= instance.demand_bps_hz[:, None] / np.where(total > 0, total, 1.0)
    total_w = 0.0
    for subcarrier, order in enumerate(decoding_orders(instance, solution)):
        power_w = 0.0
        for user in order:
            if snr := math.expm1(rate[user, subcarrier] * math.log(2)):
                power_w += snr * (1 / instance.threshold[user, subcarrier] + power_w)
        total_w += power_w
    return float(total_w)


def decoding_orders(instance: Instance, solution: Solution) -> list[tuple[int, ...]]:
    """The users of each subcarrier, the one who cancels first, once their powers are checked."""
    rate = _table("rate_bps_hz", solution.rate_bps_hz, instance)
    power_w = _table("power_w", solution.power_w, instance)
    orders = [
        _feasible_orders(instance, subcarrier, rate[:, subcarrier], power_w[:, subcarrier])
        for subcarrier in range(instance.subcarriers)
    ]
    stated: dict[int, tuple[int, ...]] = {}
    for entry in solution.cancellations or ():
        subcarrier, order = entry.subcarrier, (entry.user, entry.cancels)
        check_index("subcarrier", subcarrier, instance.subcarriers)
        if subcarrier in stated:
            raise Violation("cancellation", f"subcarrier {subcarrier} is listed twice")
        if order not in orders[subcarrier]:
            raise Violation(
                "cancellation",
                f"user {entry.user} cannot cancel user {entry.cancels} on subcarrier {subcarrier}",
            )
        stated[subcarrier] = order
    return [stated.get(subcarrier, feasible[0]) for subcarrier, feasible in enumerate(orders)]


def _table(name: str, rows: Sequence[Sequence[float]], instance: Instance) -> Floats:
    if len(rows) != instance.users or any(len(row) != instance.subcarriers for row in rows):
        shape = f"user ({instance.users}) × subcarrier ({instance.subcarriers})"
        raise Violation("shape", f"{name} needs the shape {shape}")
    table = np.array(rows, dtype=np.float64)
    for user, subcarrier in np.argwhere(table < 0):
        raise Violation("negative", f"{name} of user {user} on subcarrier {subcarrier} is below 0")
    return table


def _feasible_orders(
    instance: Instance, subcarrier: int, rate: Floats, power_w: Floats
) -> list[tuple[int, ...]]:
    """The orders in which a subcarrier's users can decode: one, or perhaps both in a tie."""
    threshold = instance.threshold[:, subcarrier]
    users = np.flatnonzero((rate > 0) | (power_w > 0)).tolist()
    if len(users) > instance.users_per_subcarrier:
        raise Violation(
            "users per subcarrier",
            f"subcarrier {subcarrier} has {len(users)} users, "
            f"and takes {instance.users_per_subcarrier}",
        )
    orders = [tuple(sorted(users, key=lambda user: -threshold[user]))]
    if len(users) == 2 and threshold[users[0]] == threshold[users[1]]:
        orders.append(orders[0][::-1])
    faults = [_shortfall(order, threshold, rate, power_w) for order in orders]
    if all(faults):
        raise Violation("power", f"on subcarrier {subcarrier}, {faults[0]}")
    return [order for order, fault in zip(orders, faults, strict=True) if not fault]


def _shortfall(
    order: tuple[int, ...], threshold: Floats, rate: Floats, power_w: Floats
) -> str | None:
    interference_w = 0.0
    for user in order:
        if rate[user] > 0:
            with np.errstate(divide="ignore", over="ignore"):
                snr = np.expm1(rate[user] * math.log(2))
                needed_w = snr * (1 / threshold[user] + interference_w)
            if not at_least(power_w[user], needed_w):
                return f"user {user} has {power_w[user]:.7g} W and needs {needed_w:.7g} W"
        interference_w += power_w[user]
    return None
