"""The data of the paper's compact model, (1) to (5): every block, for every user and slot."""

import numpy as np

from ....channel.arrays import Floats, Ints
from ..exact.blocks import demand_nats
from ..instance import Instance


def all_blocks(subcarriers: int) -> tuple[Ints, Ints]:
    """The first subcarrier and the width of each block, the narrowest first."""
    widths = np.arange(1, subcarriers + 1)
    return (
        np.concatenate([np.arange(subcarriers - width + 1) for width in widths]),
        widths.repeat(widths[::-1]),
    )


def block_shares(instance: Instance, user: int, cap: float) -> Floats:
    """The part of the demand that each of `all_blocks` carries: slot × block.

    Any `cap` of 1 or more leaves the schedules as they are, and keeps the coefficients in scale.
    """
    gains, need = instance.gain_to_noise[user].T, demand_nats(instance, user)
    running = np.zeros((instance.slots, instance.subcarriers + 1))
    shares = []
    for width in range(1, instance.subcarriers + 1):
        power_w = min(instance.user_power_w[user] / width, instance.subcarrier_power_w)
        if width == 1 or power_w < instance.subcarrier_power_w:
            running[:, 1:] = (np.minimum(np.log1p(power_w * gains), cap * need) / need).cumsum(
                axis=1
            )
        shares.append(running[:, width:] - running[:, :-width])
    return np.minimum(np.hstack(shares), cap)


def covered_cells(first: Ints, width: Ints) -> tuple[Ints, Ints]:
    """The block and the subcarrier of each pair in which the one holds the other."""
    block = np.arange(width.size).repeat(width)
    return block, np.arange(block.size) - (width.cumsum() - width - first)[block]


def model_nonzeros(instance: Instance) -> int:
    """A block has an entry for each of its cells, and two more."""
    blocks = instance.subcarriers * (instance.subcarriers + 1) // 2
    per_slot = blocks * (instance.subcarriers + 2) // 3 + 2 * blocks
    return int(np.count_nonzero(instance.demand_bits)) * instance.slots * per_slot
