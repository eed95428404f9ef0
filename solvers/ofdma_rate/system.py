"""An instance in the units that the solvers compute in."""

import math
from typing import NamedTuple

import numpy as np

from ...channel.arrays import Floats, Ints
from ..core.tolerances import FEASIBILITY
from .instance import MAX_SNR, Instance
from .solution import UNUSED, Solution


class System(NamedTuple):
    """Power in units of an equal share of the limit, and rate in nats per mean bandwidth.

    At the water level a, a subcarrier takes the power bandwidth·a − noise and carries
    bandwidth·(ln a + gain), both clipped to their ranges.
    """

    noise: Floats
    """channel × subcarrier, with one channel if the users share it."""
    gain: Floats
    """ln(bandwidth/noise)."""
    max_rate: Floats
    """What a subcarrier carries at its cap."""
    channel: Ints
    """Each user's row in the three tables above."""
    demand: Floats
    weight: Floats
    """At most 1."""
    bandwidth: Floats
    cap: Floats
    """The most power on each subcarrier, at most `budget`."""
    budget: float
    unit_w: float
    unit_bps: float
    """The objective of one unit of weighted rate."""
    slack: float = 0.0
    """The share by which the demands lie below the instance's, and the limits above."""
    saturation: float = 0.0
    """The slack for a user who falls short with all its subcarriers at their caps.

    Such a user leaves power to the others, so whether it is served can change the objective by
    much. It is the checker's decision. Only a system with caps and no `slack` has any.
    """


def scale(instance: Instance) -> System:
    subcarriers = instance.subcarriers
    unit_w = instance.power_w / subcarriers or 1.0
    budget = instance.power_w / unit_w
    # Beyond the ceiling a subcarrier carries nothing that a float could add to another's rate.
    noise_w = np.minimum(instance.noise_w.reshape(-1, subcarriers), MAX_SNR * unit_w)
    if len(noise_w) > 1 and (noise_w == noise_w[0]).all():
        noise_w = noise_w[:1]
    noise = noise_w / unit_w

    mean_hz = float(instance.bandwidth_hz.sum()) / subcarriers
    bandwidth = instance.bandwidth_hz / mean_hz
    unit_bps = mean_hz / math.log(2)
    cap = np.full(subcarriers, budget)
    if instance.subcarrier_power_w is not None:
        cap = np.minimum(instance.subcarrier_power_w, instance.power_w) / unit_w
    weight, heaviest = np.ones(instance.users), 1.0
    if instance.weight is not None:
        # Where no rate counts, any feasible allocation is optimal; equal weights lead to one.
        heaviest = float(instance.weight.max())
        weight = instance.weight / heaviest if heaviest else weight
    return System(
        noise=noise,
        gain=np.log(bandwidth / noise),
        max_rate=bandwidth * np.log1p(cap / noise),
        channel=np.arange(instance.users) % len(noise),
        demand=instance.demand_bps / unit_bps,
        weight=weight,
        bandwidth=bandwidth,
        cap=cap,
        budget=budget,
        unit_w=unit_w,
        unit_bps=unit_bps * heaviest,
        saturation=FEASIBILITY if cap.min() < budget else 0.0,
    )


def eased(system: System, slack: float = FEASIBILITY) -> System:
    """The same instance with another `slack`. By default that is the checker's."""
    growth = (1 + slack) / (1 + system.slack)
    return system._replace(
        max_rate=system.bandwidth * np.log1p(growth * system.cap / system.noise),
        demand=system.demand * (1 - slack) / (1 - system.slack),
        cap=growth * system.cap,
        budget=growth * system.budget,
        slack=slack,
        saturation=0.0,
    )


def for_bounds(system: System) -> System:
    """A relaxation in which the `saturation` of both demands and caps is taken off the demands."""
    return system._replace(demand=system.demand * (1 - 2 * system.saturation), saturation=0.0)


def as_solution(system: System, owner: Ints, power: Floats) -> Solution:
    return Solution(
        user=tuple(np.where(power > 0, owner, UNUSED).tolist()),
        power_w=tuple((power * system.unit_w).tolist()),
    )
