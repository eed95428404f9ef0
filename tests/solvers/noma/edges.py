import numpy as np

from tests.solvers.noma.oracle import optimum_w
from wavebound.solvers.noma import Instance

TOLERANCE = 1e-11
ORACLE_ERROR = 1e-2
"""The oracle converges from above, and slowly at high rates."""


def planted(dice):
    """Powers have no limit, so the edges are ties, and a last seat that is barred or is not."""
    rng = dice.rng
    subcarriers, width = int(rng.integers(1, 4)), int(rng.choice([2, 2, 1]))
    users = int(rng.integers(1, min(width * subcarriers, 4) + 1))
    threshold = dice.gains((users, subcarriers))
    seat = rng.permutation(width * subcarriers)[:users] // width
    demand = rng.integers(1, 6, users) * rng.choice([1.0, 1.0, 0.37, 1e-6], users)
    rate, power_w = np.zeros((2, users, subcarriers))
    rate[np.arange(users), seat] = demand
    for user in np.argsort(-threshold[np.arange(users), seat], kind="stable"):
        floor_w = 1 / threshold[user, seat[user]] + power_w[:, seat[user]].sum()
        power_w[user, seat[user]] = np.expm1(demand[user] * np.log(2)) * floor_w
    instance = dice.saved(
        Instance,
        threshold=dice.limit(threshold) * (rng.random(threshold.shape) > 0.1),
        demand_bps_hz=dice.need(demand),
        users_per_subcarrier=width,
    )
    return instance, {"rate_bps_hz": rate, "power_w": power_w}


def optima(instance):
    return [optimum_w(instance, sweeps=60)] * 2
