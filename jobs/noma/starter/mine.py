"""A heuristic to start from. It returns a solution, or None if it finds none."""

import numpy as np

from wavebound.solvers.noma import Instance


def schedule(instance: Instance, rng: np.random.Generator) -> dict | None:
    """The weakest user chooses first, and puts all its demand on its best free subcarrier."""
    threshold = instance.threshold
    rate, power_w = np.zeros((2, instance.users, instance.subcarriers))
    for user in threshold.max(axis=1).argsort():
        has_room = (rate > 0).sum(axis=0) < instance.users_per_subcarrier
        if not (offers := threshold[user] * has_room).any():
            return None
        rate[user, offers.argmax()] = instance.demand_bps_hz[user]
    for subcarrier in range(instance.subcarriers):
        for user in (-threshold[:, subcarrier]).argsort():  # Each hears those who cancel it.
            if snr := 2 ** rate[user, subcarrier] - 1:
                heard_w = 1 / threshold[user, subcarrier] + power_w[:, subcarrier].sum()
                power_w[user, subcarrier] = snr * heard_w
    return {"rate_bps_hz": rate, "power_w": power_w}
