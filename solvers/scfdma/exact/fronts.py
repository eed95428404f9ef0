"""At given cell prices, the few blocks of each slot that no other beats in both cost and share."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....channel.arrays import Floats, Ints
from ...engines.kernel import kernel
from .blocks import Blocks

Rules = NDArray[np.int8]
"""For one user, slot × subcarrier: whether each cell is FREE, BANNED or REQUIRED."""

FREE, BANNED, REQUIRED = 0, 1, 2
SILENT = -1
"""Stands for the empty block."""
NO_SURCHARGE = np.empty(0)


class Fronts(NamedTuple):
    """The options of slot t are start[t] to start[t + 1] − 1, falling in both share and cost."""

    start: Ints
    share: Floats
    cost: Floats
    """With the prices of the cells and the tie-break."""
    block: Ints
    """The position in the user's `Blocks`, or SILENT."""


def new_fronts(slots: int, blocks: int) -> Fronts:
    room = blocks + slots
    return Fronts(
        np.zeros(slots + 1, np.int64), np.empty(room), np.empty(room), np.empty(room, np.int64)
    )


@kernel
def fill_fronts(
    blocks: Blocks,
    prices: Floats,
    surcharge: Floats,
    tie_break: float,
    rules: Rules,
    fronts: Fronts,
) -> bool:
    """Returns whether every slot has an option that keeps the rules.

    `surcharge` has a further price for each block, or is empty.
    `tie_break` is charged for each cell and once more for each block. Very many plans cost the
    same, and it picks a compact one, which is in the way of fewer others.
    """
    slots, subcarriers = prices.shape
    firsts, ends = blocks.first, blocks.end
    width_cost = np.empty(subcarriers + 1)
    for width in range(subcarriers + 1):
        width_cost[width] = blocks.cost[width] + (width + 1) * tie_break
    running = np.zeros(subcarriers + 1)
    bans = np.zeros(subcarriers + 1, np.int64)
    count = 0
    for slot in range(slots):
        latest_first, earliest_end = subcarriers, 0
        for cell in range(subcarriers):
            running[cell + 1] = running[cell] + prices[slot, cell]
            bans[cell + 1] = bans[cell] + (rules[slot, cell] == BANNED)
            if rules[slot, cell] == REQUIRED:
                latest_first, earliest_end = min(latest_first, cell), cell + 1

        least, last_share = np.inf, np.inf
        # Unsigned indices spare this, the hottest loop, the test for negative ones.
        for block in range(np.uint64(blocks.start[slot]), np.uint64(blocks.start[slot + 1])):
            first, end = firsts[block], ends[block]
            cost = width_cost[end - first] + (running[end] - running[first])
            cost += surcharge[block] if surcharge.size else 0.0
            if cost >= least or bans[end] != bans[first]:
                continue
            if first <= latest_first and end >= earliest_end:
                if blocks.share[block] == last_share:
                    count -= 1
                least, last_share = cost, blocks.share[block]
                fronts.share[count], fronts.cost[count] = last_share, cost
                fronts.block[count] = block
                count += 1
        if earliest_end == 0:
            fronts.share[count], fronts.cost[count], fronts.block[count] = 0.0, 0.0, SILENT
            count += 1
        if count == fronts.start[slot]:
            return False
        fronts.start[slot + 1] = count
    return True


@kernel
def chosen_cells(blocks: Blocks, fronts: Fronts, choice: Ints, cells: Ints) -> tuple[int, float]:
    """Write the cells of one option for each slot. Returns their number and their bare cost."""
    subcarriers = blocks.cost.size - 1
    count, cost = 0, 0.0
    for slot in range(choice.size):
        block = fronts.block[choice[slot]]
        if block != SILENT:
            cost += blocks.cost[blocks.end[block] - blocks.first[block]]
            for subcarrier in range(blocks.first[block], blocks.end[block]):
                cells[count] = slot * subcarriers + subcarrier
                count += 1
    return count, float(cost)
