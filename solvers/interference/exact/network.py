"""An instance in the units that the kernels use: noise 1, levels of power from 0 to 1, and nats."""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.progress import Progress
from ...engines.kernel import kernel
from ..instance import Instance
from ..solution import Solution


class Network(NamedTuple):
    """At the levels x, link i is worth weight[i]·ln(1 + snr[i]·x[i] / (1 + Σ inr[j, i]·x[j]))."""

    snr: Floats
    inr: Floats
    """sender × victim, with 0 on the diagonal."""
    weight: Floats
    """Over ln 2, so that values are in bit/s/Hz."""
    on_off: bool


def network_of(instance: Instance, links: Ints | None = None) -> Network:
    received = instance.gain * instance.max_power_w / instance.noise_w[:, None]
    chosen = np.arange(instance.links) if links is None else links
    inr = np.ascontiguousarray(received[np.ix_(chosen, chosen)].T)
    snr = inr.diagonal() / instance.snr_gap
    np.fill_diagonal(inr, 0.0)
    return Network(snr, inr, instance.weight[chosen] / math.log(2), instance.on_off)


def useful_links(instance: Instance) -> Ints:
    """Any other has nothing to gain, and is best left off."""
    return np.flatnonzero(
        (instance.gain.diagonal() * instance.max_power_w > 0) & (instance.weight > 0)
    )


def offer(
    progress: Progress, instance: Instance, value: float, level: Floats, links: Ints | None = None
) -> None:
    if progress.improves(value):
        levels = np.zeros(instance.links)
        levels[slice(None) if links is None else links] = level
        progress.offer(value, Solution(power_w=tuple((levels * instance.max_power_w).tolist())))


@kernel
def heard_at(network: Network, level: Floats) -> Floats:
    """Noise and interference at each receiver."""
    heard = np.ones(level.size)
    for sender in range(level.size):
        if level[sender] > 0:
            for victim in range(level.size):
                heard[victim] += level[sender] * network.inr[sender, victim]
    return heard


@kernel
def value_at(network: Network, level: Floats) -> float:
    heard, value = heard_at(network, level), 0.0
    for link in range(level.size):
        if level[link] > 0:
            value += network.weight[link] * math.log1p(
                network.snr[link] * level[link] / heard[link]
            )
    return value
