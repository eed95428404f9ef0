"""The iteration that WMMSE and FPLinQ share. With one antenna, their updates are the same."""

import math

import numpy as np

from ....channel.arrays import Floats
from ...core.progress import Progress
from ...engines.kernel import kernel, monotonic_s
from ..exact.network import Network, heard_at, network_of, offer, value_at
from ..instance import Instance


def iterate(
    instance: Instance, progress: Progress, network: Network, iterations: int, tolerance: float
) -> None:
    """From full power. Under on/off, a link whose amplitude ends above a half is on."""
    level, count = _ascend(network, iterations, tolerance, progress.budget.remaining_s)
    progress.count("iterations", count)
    if instance.on_off:
        level = (np.sqrt(level) > 0.5).astype(np.float64)
    offer(progress, instance, value_at(network_of(instance), level), level)


@kernel
def _ascend(
    network: Network, iterations: int, tolerance: float, seconds: float
) -> tuple[Floats, int]:
    """Each receiver takes its MMSE filter u and weight w, and each sender its best amplitude."""
    snr, weight, links = network.snr, network.weight, network.snr.size
    level, deadline_s, value = np.ones(links), monotonic_s() + seconds, -math.inf
    for count in range(iterations):
        heard, signal = heard_at(network, level), snr * level
        before, value = value, (weight * np.log1p(signal / heard)).sum() if tolerance else value
        if value - before <= tolerance or monotonic_s() > deadline_s:
            return level, count
        cost = weight * signal / (heard * (heard + signal))  # The weight times w·u².
        for link in range(links):
            total = cost[link] * snr[link]
            for victim in range(links):
                total += cost[victim] * network.inr[link, victim]
            factor = weight[link] * snr[link] / (heard[link] * total) if total > 0 else 0.0
            level[link] = min(factor * math.sqrt(level[link]), 1.0) ** 2 if level[link] else 0.0
    return level, iterations
