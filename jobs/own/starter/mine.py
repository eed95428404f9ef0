"""A heuristic to start from. It returns a solution, or None if it finds none."""

from typing import Any

import numpy as np


def schedule(instance: Any, rng: np.random.Generator) -> dict | None:
    """The user who has least so far takes its best free subchannel."""
    users, subchannels = instance.rate_bps.shape
    owner, total_bps = np.full(subchannels, -1), np.zeros(users)
    for _ in range(subchannels):
        user = total_bps.argmin()
        best = np.where(owner < 0, instance.rate_bps[user], -1).argmax()
        owner[best] = user
        total_bps[user] += instance.rate_bps[user, best]
    return {"owner": owner}
