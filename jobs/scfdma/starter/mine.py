"""A heuristic to start from. It returns a solution, or None if it finds none."""

import numpy as np

from wavebound.solvers.scfdma import Instance


def schedule(instance: Instance, rng: np.random.Generator) -> dict | None:
    """Deal out the cells in order, to each user until its demand is met."""
    snr = instance.subcarrier_power_w * instance.gain_to_noise
    bits = instance.subcarrier_bandwidth_hz * instance.slot_s * np.log2(1 + snr)
    left, user, blocks = instance.demand_bits.copy(), 0, {}
    for slot, subcarrier in np.ndindex(instance.slots, instance.subcarriers):
        block = blocks.setdefault((user, slot), {"user": user, "slot": slot, "first": subcarrier})
        block["last"] = subcarrier
        left[user] -= bits[user, subcarrier, slot]
        if left[user] <= 0 and (user := user + 1) == instance.users:
            return {"blocks": list(blocks.values())}
    return None
