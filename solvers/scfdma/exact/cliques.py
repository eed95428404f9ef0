"""Rows that tighten the master where users share slots with wide blocks.

Take a user, a slot and a run of subcarriers. The user has at most one block in the slot. If that
block meets the run, no other user's block can contain the run, and two that contain it overlap. So

    (the user's blocks that meet the run) + (other users' blocks that contain it) ≤ 1.

For a run of one cell this is the cell's own row. Without the longer ones, a mixture can give half
of a slot to a wide block, and still let every other user pick from that slot all of the time.
"""

from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats, Ints
from ...engines.columns import Columns
from ...engines.kernel import kernel
from .blocks import Blocks

_LEAST_EXCESS = 0.03
_PREFERENCE = 1e-4
"""For each subcarrier of a run. Of equally violated cliques, the longest has the fewest members."""


class Cliques(NamedTuple):
    """Those of slot t are start[t] to start[t + 1] − 1. Their rows follow those of the cells."""

    start: Ints
    user: Ints
    first: Ints
    end: Ints


def sorted_cliques(slots: int, table: Ints) -> Cliques:
    """From rows of (slot, user, first, end) in the order of the slots."""
    slot, user, first, end = table.T.copy()
    return Cliques(np.searchsorted(slot, np.arange(slots + 1)), user, first, end)


@kernel
def containing_prices(cliques: Cliques, prices: Floats, subcarriers: int) -> Floats:
    """slot × first × end: the prices of all cliques whose runs such a block contains."""
    table = np.zeros((cliques.start.size - 1, subcarriers + 1, subcarriers + 1))
    for slot in range(len(table)):
        for clique in range(cliques.start[slot], cliques.start[slot + 1]):
            table[slot, cliques.first[clique], cliques.end[clique]] += prices[clique]
        for first in range(subcarriers - 1, -1, -1):
            from_first = 0.0
            for end in range(first + 1, subcarriers + 1):
                from_first += table[slot, first, end]
                table[slot, first, end] = from_first + table[slot, first + 1, end]
    return table


@kernel
def clique_charges(
    blocks: Blocks, user: int, cliques: Cliques, prices: Floats, containing: Floats
) -> Floats:
    """For each of a user's blocks, the prices of the cliques that it belongs to."""
    charge = np.empty(blocks.share.size)
    firsts, ends = blocks.first, blocks.end
    for slot in range(blocks.start.size - 1):
        low, high = np.uint64(blocks.start[slot]), np.uint64(blocks.start[slot + 1])
        for block in range(low, high):
            charge[block] = containing[slot, firsts[block], ends[block]]
        for clique in range(cliques.start[slot], cliques.start[slot + 1]):
            first, end, price = cliques.first[clique], cliques.end[clique], prices[clique]
            if cliques.user[clique] == user and price > 0:
                for block in range(low, high):
                    meets = (firsts[block] < end) & (ends[block] > first)
                    contains = (firsts[block] <= first) & (ends[block] >= end)
                    charge[block] += price * (meets != contains)
    return charge


@kernel
def plan_spans(columns: Columns, slots: int, subcarriers: int) -> Ints:
    """column × slot × (first, end), read from the cells' rows. Both are 0 in a silent slot."""
    spans = np.zeros((columns.cost.size, slots, 2), np.int64)
    for column in range(len(spans)):
        for entry in range(columns.start[column], columns.start[column + 1]):
            slot, subcarrier = divmod(np.int64(columns.row[entry]), subcarriers)
            if slot < slots:
                if spans[column, slot, 1] == 0:
                    spans[column, slot, 0] = subcarrier
                spans[column, slot, 1] = subcarrier + 1
    return spans


@kernel
def with_cliques(columns: Columns, cliques: Cliques, subcarriers: int) -> Columns:
    """The same plans, with their entries in these cliques in place of any others."""
    slots = cliques.start.size - 1
    spans, start = plan_spans(columns, slots, subcarriers), np.zeros_like(columns.start)
    row = np.empty(columns.row.size + len(spans) * cliques.user.size, np.uint32)
    count = 0
    for column, user in enumerate(columns.user):
        for slot in range(slots):
            first, end = spans[column, slot]
            for subcarrier in range(first, end):
                row[count] = slot * subcarriers + subcarrier
                count += 1
            for clique in range(cliques.start[slot], cliques.start[slot + 1] if end else 0):
                if cliques.user[clique] == user:
                    member = first < cliques.end[clique] and end > cliques.first[clique]
                else:
                    member = first <= cliques.first[clique] and end >= cliques.end[clique]
                if member:
                    row[count] = slots * subcarriers + clique
                    count += 1
        start[column + 1] = count
    return Columns(columns.user, columns.cost, start, row[:count].copy(), np.ones(count))


@kernel
def violated_cliques(spans: Ints, owner: Ints, weights: Floats, subcarriers: int) -> Ints:
    """For each slot and user, the clique that a mixture of plans violates most, if any does.

    Returns rows of (slot, user, first, end). `owner` has the user of each plan.
    """
    users, slots, count = owner.max() + 1, spans.shape[1], 0
    found = np.empty((users * slots, 4), np.int64)
    for slot in range(slots):
        # The weight of each user's blocks that contain a run, and last that of everyone's.
        containing = np.zeros((users + 1, subcarriers + 1, subcarriers + 1))
        for plan, user in enumerate(owner):
            first, end = spans[plan, slot]
            containing[user, first, end] += weights[plan] if end else 0.0
            containing[users, first, end] += weights[plan] if end else 0.0
        for table in containing:
            for first in range(subcarriers + 1):
                from_first = 0.0
                for end in range(subcarriers, -1, -1):
                    from_first += table[first, end]
                    table[first, end] = from_first + (table[first - 1, end] if first else 0.0)

        for user in range(users):
            own, most = containing[user], 1 + _LEAST_EXCESS
            found[count, 0] = -1
            for first in range(subcarriers):
                for end in range(first + 2, subcarriers + 1):
                    others = containing[users, first, end] - own[first, end]
                    # A block meets the run if it starts before its end, and ends after its start.
                    load = others + own[end - 1, first + 1] + _PREFERENCE * (end - first)
                    if load > most and others > _LEAST_EXCESS:
                        most, found[count, 0], found[count, 1] = load, slot, user
                        found[count, 2], found[count, 3] = first, end
            count += found[count, 0] >= 0
    return found[:count]
