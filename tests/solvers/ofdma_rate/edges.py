import dataclasses

import numpy as np

from tests.solvers.edges import SLACKS
from tests.solvers.ofdma_rate.oracle import optimum
from wavebound.solvers.ofdma_rate import Instance

TOLERANCE = 1e-8
ORACLE_ERROR = 1e-7


def planted(dice):
    """Users at their caps beside users with power to spare, or a limit that all just share."""
    rng = dice.rng
    users, subcarriers = rng.integers(1, (4, 5))
    noise_w = 10.0 ** rng.integers(-4, 2) / dice.gains((users, subcarriers))
    noise_w = noise_w if rng.random() < 0.5 else noise_w[0]
    owner = rng.permutation(np.arange(subcarriers) % users)
    power_w = np.ones(subcarriers) if rng.random() < 0.5 else rng.uniform(0.1, 1, subcarriers)
    snr = power_w / np.broadcast_to(noise_w, (users, subcarriers))[owner, np.arange(subcarriers)]
    rate_bps = np.bincount(owner, np.log1p(snr) / np.log(2), users)
    fields = [{}, {"objective": "users"}, {"weight": rng.choice([1.0, 0.1, 5.0], users)}][
        rng.integers(3)
    ]
    total_w = power_w.sum()
    if rng.random() < 0.5:
        fields["subcarrier_power_w"] = dice.limit(power_w)
        total_w *= rng.choice([1, 1, 1.5])
        rate_bps *= rng.choice([1, 1, 0.3, 0], users)
    instance = dice.saved(
        Instance,
        demand_bps=dice.need(rate_bps),
        noise_w=noise_w,
        bandwidth_hz=1.0,
        power_w=dice.limit(total_w),
        **fields,
    )
    return instance, {"user": owner, "power_w": power_w}


def optima(instance):
    """The slack decides counts and feasibility, but adds nothing to a rate that is sure."""
    inside, outside = (
        optimum(_eased(instance, slack)) for slack in (0.99 * SLACKS[0], 1.01 * SLACKS[1])
    )
    if instance.objective == "rate" and inside is not None:
        inside = optimum(instance) or 0.0
    return inside, outside


def _eased(instance, slack):
    caps_w = instance.subcarrier_power_w
    return dataclasses.replace(
        instance,
        demand_bps=instance.demand_bps * (1 - slack),
        power_w=instance.power_w * (1 + slack),
        subcarrier_power_w=None if caps_w is None else caps_w * (1 + slack),
    )
