import dataclasses

import numpy as np

from tests.solvers.edges import SLACKS
from tests.solvers.scfdma.oracle import least_power_w
from wavebound.solvers.scfdma import Instance

TOLERANCE = ORACLE_ERROR = 1e-11


def planted(dice):
    rng = dice.rng
    users, subcarriers, slots = shape = rng.integers(1, (5, 5, 4))
    gains = dice.gains(shape)
    limits_w = [2.0, 100.0, rng.uniform(0.3, 4, users), 10 ** rng.uniform(-8, 1, users)]
    limit_w = np.broadcast_to(limits_w[rng.integers(4)], users)
    bits, blocks = np.zeros(users), []
    for slot in range(slots):
        ends = np.sort(rng.integers(0, subcarriers + 1, users))
        for user, first, end in zip(rng.permutation(users), [0, *ends], ends, strict=False):
            if end > first:
                power_w = min(limit_w[user] / (end - first), 1.0)
                bits[user] += np.log1p(power_w * gains[user, first:end, slot]).sum() / np.log(2)
                blocks.append({"user": user, "slot": slot, "first": first, "last": end - 1})
    instance = dice.saved(
        Instance,
        gain_to_noise=gains,
        demand_bits=dice.need(bits),
        user_power_w=limit_w,
        subcarrier_power_w=1.0,
        subcarrier_bandwidth_hz=1.0,
        slot_s=1.0,
    )
    return instance, {"blocks": blocks}


def optima(instance):
    demands = (instance.demand_bits * (1 - slack) for slack in SLACKS)
    return [least_power_w(dataclasses.replace(instance, demand_bits=each)) for each in demands]
