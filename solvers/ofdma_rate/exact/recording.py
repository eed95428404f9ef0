"""Prices and branches in the terms of the verifier, whose units are those of a `System`."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.progress import Progress
from ...core.proof import Step
from ...core.tolerances import LEAST
from ...engines.kernel import kernel
from ..system import System
from ..water_filling import Capacity, allocate_power, meet_demand

_STEEPNESSES = np.geomspace(1e2, 1e14, 5)
_HIGHEST_LEVEL = 1e30
"""For a user who falls short at any level."""


def start_step(system: System, progress: Progress, sizes: Floats | None = None) -> Step:
    """A new attempt, with the system's slack and these sizes of the subcarriers."""
    step, exact = progress.proof.attempt(), not system.slack
    if not step or (not exact and sizes is None):
        return step
    rest = float(system.weight.dot(system.demand)) * LEAST * system.unit_bps if exact else -math.inf
    fields = {} if sizes is None else {"sizes": sizes.astype(np.int64)}
    return step.split("start", 1, rest, exact=exact, **fields)[0]


def record_capacity(system: System, progress: Progress, limit: Capacity, bound: float) -> None:
    """Water-filling's price of power. Against demands beyond it, every user's rate counts alike."""
    power = _power_price(system.bandwidth, system.noise, system.cap, limit.power)
    demand = {"demand": 1 - system.weight} if bound == -math.inf else {}
    start_step(system, progress).price(bound, power=power, **demand)


@kernel
def _power_price(bandwidth: Floats, noises: Floats, cap: Floats, power: Floats) -> float:
    """The most rate that more power would add on any subcarrier below its cap."""
    price = 0.0
    for noise in noises:
        for i in range(power.size):
            if power[i] < cap[i]:
                price = max(price, bandwidth[i] / (noise[i] + power[i]))
    return price


def assignment_prices(system: System, owner: Ints) -> Iterator[Floats]:
    """The multipliers of an assignment's best powers, or prices so high as to show it has none."""
    power, rate = np.zeros((2, owner.size))
    users, noise = system.demand.size, system.noise[system.channel[owner], np.arange(owner.size)]
    levels = [
        meet_demand(system, user, np.flatnonzero(owner == user), rate) for user in range(users)
    ]
    feasible = allocate_power(system, owner, power)[0] > -math.inf
    marginal = system.bandwidth / (noise + power)
    with np.errstate(over="ignore"):
        level = np.minimum(np.exp(levels), _HIGHEST_LEVEL * (1 + 1 / marginal.min()))
    if feasible:
        best = (system.weight[owner] * marginal).max(where=power < system.cap, initial=0.0)
        power_prices = [best]
    else:
        power_prices = _STEEPNESSES / level.max(initial=1.0)
    for price in power_prices:
        yield np.concatenate(
            [np.maximum(price * level - system.weight, 0), np.zeros(users), [price]]
        )


def dual_fields(prices: Floats | None) -> dict[str, Any]:
    """From prices in the order of `dual`."""
    if prices is None:
        return {}
    users = prices.size // 2
    return {"demand": prices[:users], "size": prices[users:-1], "power": prices[-1]}
