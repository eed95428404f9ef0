"""A heuristic to start from. It returns a solution, or None if it finds none."""

import numpy as np

from wavebound.channel.modulation import SCHEMES
from wavebound.solvers.ofdma_qos import Instance


def schedule(instance: Instance, rng: np.random.Generator) -> dict | None:
    """Each user takes its best free subchannels, all with QPSK at rate 3/4 and sent once."""
    mcs = 2
    bits = instance.subcarriers_per_subchannel * instance.symbols * SCHEMES[mcs].bits_per_symbol
    free, assignments = set(range(instance.subchannels)), []
    for user, demand_bits in enumerate(instance.demand_bits):
        count = int(np.ceil(demand_bits / bits))
        if count > len(free):
            return None
        for subchannel in sorted(free, key=lambda at: -instance.gain_to_noise[user, at])[:count]:
            free.remove(subchannel)
            assignments.append(
                {"subchannel": subchannel, "user": user, "mcs": mcs, "transmissions": 1}
            )
    return {"assignments": assignments}
