"""The blocks that are worth giving to a user, listed once and sorted by what they carry."""

import math
import sys
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....channel.arrays import Bools, Floats, Ints
from ...core.budget import Budget
from ...core.machine import memory
from ...core.problem import Declined
from ...core.tolerances import LEAST, MAGNIFIED_ROUNDING
from ...engines.kernel import kernel
from ..instance import Instance

Indices = NDArray[np.uint32]

ENOUGH = LEAST * (1 - MAGNIFIED_ROUNDING)
"""The share that meets a demand: the checker's, erring low so that rounding excludes nothing."""
SURELY_ENOUGH = LEAST * (1 + MAGNIFIED_ROUNDING)
"""A block that carries less may yet fail the check, so wider ones around it stay on the list."""

_BYTES_PER_BLOCK = 16
_ALWAYS_FITS_BYTES = 1 << 26


class Blocks(NamedTuple):
    """One user's blocks. Those of slot t are start[t] to start[t + 1] − 1, the richest first."""

    start: Ints
    share: Floats
    """The part of the demand that a block carries, at most 1."""
    first: Indices
    end: Indices
    """One past the last subcarrier."""
    cost: Floats
    """For each width from 0, in the unit of `Costs`."""

    def only(self, kept: Bools) -> "Blocks":
        places = np.flatnonzero(kept)
        start = np.searchsorted(places, self.start)
        return Blocks(start, self.share[places], self.first[places], self.end[places], self.cost)


def demand_nats(instance: Instance, user: int) -> float:
    """What Σ ln(1 + SNR) over the user's cells must reach."""
    symbols = instance.subcarrier_bandwidth_hz * instance.slot_s
    return max(float(instance.demand_bits[user]) * math.log(2) / symbols, sys.float_info.min)


def list_blocks(instance: Instance, user: int, cost: Floats, budget: Budget) -> Blocks | None:
    """Every block that carries more than all blocks inside it, or None if the time runs out.

    Any other block can give way to one inside it, which costs no more and takes no other cell.
    """
    most = instance.subcarriers * (instance.subcarriers + 1) // 2
    require_room(most)
    share, first, end = np.empty(most), np.empty(most, np.uint32), np.empty(most, np.uint32)
    powers_w = float(instance.user_power_w[user]), instance.subcarrier_power_w
    need = demand_nats(instance, user)
    slots, start = [], [0]
    for gains in instance.gain_to_noise[user].T.copy():
        count = _rate_blocks(gains, *powers_w, need, share, first, end)
        order = share[:count].argsort()[::-1]
        slots.append((share[order], first[order], end[order]))
        start.append(start[-1] + count)
        if budget.expired:
            return None
        if len(slots) == 1:
            require_room(count * instance.slots * (instance.users - user + 1))
    share, first, end = map(np.concatenate, zip(*slots, strict=True))
    return Blocks(np.array(start), share, first, end, cost)


def require_room(blocks: int) -> None:
    """Decline a table of so many blocks if it would not fit in memory."""
    needed = blocks * _BYTES_PER_BLOCK
    if needed > _ALWAYS_FITS_BYTES and needed > (free := 1e6 * memory().free_mb):
        raise Declined(
            f"its table of blocks needs about {needed / 1e9:.1f} GB of memory, but "
            f"{free / 1e9:.1f} GB are free; group the subcarriers into resource blocks"
        )


@kernel
def _rate_blocks(
    gains: Floats,
    user_power_w: float,
    subcarrier_power_w: float,
    need_nats: float,
    share: Floats,
    first: Indices,
    end: Indices,
) -> int:
    """Write the useful blocks of one slot, and return their number."""
    subcarriers = gains.size
    running = np.zeros(subcarriers + 1)
    richest_inside = np.zeros(subcarriers + 1)
    count = 0
    for width in range(1, subcarriers + 1):
        power_w = min(user_power_w / width, subcarrier_power_w)
        if width == 1 or power_w < subcarrier_power_w:
            for cell in range(subcarriers):
                # The cap keeps one strong cell from drowning the others in the running sum.
                cell_share = min(math.log1p(power_w * gains[cell]) / need_nats, 1.0)
                running[cell + 1] = running[cell] + cell_share
        poorest = 1.0
        for left in range(subcarriers - width + 1):
            carried = running[left + width] - running[left]
            carried = 1.0 if carried >= SURELY_ENOUGH else carried
            inside = max(richest_inside[left], richest_inside[left + 1])
            if carried > inside:
                share[count], first[count], end[count] = carried, left, left + width
                count += 1
            richest_inside[left] = max(inside, carried)
            poorest = min(poorest, richest_inside[left])
        if poorest == 1.0:
            break
    return count
