"""A heuristic to start from. It returns a solution, or None if it finds none."""

import numpy as np

from wavebound.solvers.ofdma_rate import Instance


def schedule(instance: Instance, rng: np.random.Generator) -> dict | None:
    """Split the power evenly. Users take their best subcarriers until their demands are met."""
    power_w = np.full(instance.subcarriers, instance.power_w / instance.subcarriers)
    noise_w = np.broadcast_to(instance.noise_w, (instance.users, instance.subcarriers))
    rate_bps = instance.bandwidth_hz * np.log2(1 + power_w / noise_w)
    owner, free = rate_bps.argmax(axis=0), np.ones(instance.subcarriers, bool)
    for user, left_bps in enumerate(instance.demand_bps):
        while left_bps > 0:
            if not free.any():
                return None
            best = np.where(free, rate_bps[user], -1).argmax()
            owner[best], free[best] = user, False
            left_bps -= rate_bps[user, best]
    return {"user": owner, "power_w": power_w}
