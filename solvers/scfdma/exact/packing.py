"""Whether a small, crowded instance has any schedule at all, by trying all plans user after user.

Such an instance is a packing puzzle, on which prices say little and a node of the tree is dear.

Invariant: a partial schedule is given up only if it cannot be completed, because

- its present user or a later one falls short even with its richest free block in every slot; or
- the later users' demands are worth more than the free cells, each counted for the user to whom it
  is worth most. That holds for any weights of the users, since a block carries no more than its
  cells would on their own.
"""

from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.progress import Progress
from ...core.tolerances import MAGNIFIED_ROUNDING
from ...engines.kernel import kernel, monotonic_s
from .blocks import ENOUGH, SURELY_ENOUGH
from .planner import Plan, Planner

_MOST_SUBCARRIERS = 62
"""The cells of a slot are the bits of one integer."""
_MOST_CELLS = 512
_STEPS_PER_LOOK_AT_CLOCK = 1 << 12

_FOUND, _EXHAUSTED, _STOPPED = range(3)


class _Puzzle(NamedTuple):
    """The options of user u in slot t are start[u, t] to start[u, t + 1] − 1, the last silence."""

    start: Ints
    share: Floats
    mask: Ints
    worth: Floats
    """user × slot × subcarrier: the most that a cell is worth to any later user."""
    need: Floats
    """For each user, the worth of all later users' demands."""


def search_packings(planner: Planner, progress: Progress, max_steps: int) -> bool:
    """Offer a schedule if so many steps find one. Returns whether they show that there is none."""
    slots, subcarriers = planner.instance.slots, planner.instance.subcarriers
    if subcarriers > _MOST_SUBCARRIERS or planner.cells > _MOST_CELLS:
        return False
    users, puzzle = _puzzle(planner)
    held = np.zeros((planner.users, slots), np.int64)
    ending = _pack(puzzle, max_steps, float(progress.budget.remaining_s), held)
    if ending == _FOUND:
        plans = []
        for user, has in zip(
            users.tolist(), held[..., None] >> np.arange(subcarriers) & 1, strict=True
        ):
            cost = planner.blocks[user].cost[has.sum(axis=1)].sum()
            plans.append(Plan(user, float(cost), np.flatnonzero(has)))
        planner.offer(plans, progress)
    return ending == _EXHAUSTED


def _puzzle(planner: Planner) -> tuple[Ints, _Puzzle]:
    """The users, those with the least to spare first, and their options in that order."""
    slots = planner.instance.slots
    alone = np.zeros((planner.users, slots, planner.instance.subcarriers))
    for user, blocks in enumerate(planner.blocks):
        single = blocks.end - blocks.first == 1
        slot = np.arange(slots).repeat(np.diff(blocks.start))
        alone[user, slot[single], blocks.first[single]] = blocks.share[single]
    users = alone.sum(axis=(1, 2)).argsort(kind="stable")
    # These weights make the whole band worth the same to everyone.
    weight = 1 / np.maximum(alone[users].sum(axis=(1, 2)), 1.0)
    weighted = np.pad(weight[:, None, None] * alone[users], ((0, 1), (0, 0), (0, 0)))
    worth = np.maximum.accumulate(weighted[::-1])[::-1][1:].copy()
    need = ENOUGH * (1 - MAGNIFIED_ROUNDING) * np.append(weight[::-1].cumsum()[::-1][1:], 0.0)

    starts, shares, masks = [], [], []
    for blocks in (planner.blocks[user] for user in users):
        starts.append(sum(map(len, shares)) + blocks.start + np.arange(slots + 1))
        mask = (1 << blocks.end.astype(np.int64)) - (1 << blocks.first.astype(np.int64))
        shares.append(np.insert(blocks.share, blocks.start[1:], 0.0))
        masks.append(np.insert(mask, blocks.start[1:], 0))
    return users, _Puzzle(
        np.array(starts), np.concatenate(shares), np.concatenate(masks), worth, need
    )


@kernel
def _pack(puzzle: _Puzzle, max_steps: int, time_limit_s: float, held: Ints) -> int:
    """Search depth first, a level for each user and slot. A schedule is left in `held`."""
    deadline_s, (users, slots) = monotonic_s() + time_limit_s, held.shape
    start, share, mask, worth, need = puzzle
    levels = users * slots + 1
    place, option = np.zeros(levels, np.int64), np.empty(levels, np.int64)
    # On entering a level: what its user has, what each user can still get, and the free worth.
    carried, reach, free_worth = np.zeros(levels), np.zeros((levels, users)), np.empty(levels)
    taken = np.zeros(slots, np.int64)
    for user in range(users):
        for slot in range(slots):
            reach[0, user] += share[start[user, slot]]
    level, option[0], free_worth[0] = 0, start[0, 0], _free_worth(worth[0], taken)

    for step in range(max_steps):
        if step % _STEPS_PER_LOOK_AT_CLOCK == 0 and monotonic_s() > deadline_s:
            break
        user, slot = divmod(int(place[level]), slots)
        taken[slot] ^= held[user, slot]
        held[user, slot] = 0
        while option[level] < start[user, slot + 1] and mask[option[level]] & taken[slot]:
            option[level] += 1
        chosen, deeper = option[level], level + 1
        rest = reach[level, user] - _richest(puzzle, user, slot, taken[slot])
        if chosen == start[user, slot + 1] or carried[level] + share[chosen] + rest < ENOUGH:
            if (level := level - 1) < 0:
                return _EXHAUSTED
            continue

        option[level] += 1
        free_worth[deeper] = free_worth[level]
        for cell in range(worth.shape[2]):
            free_worth[deeper] -= worth[user, slot, cell] * (mask[chosen] >> cell & 1)
        fits = user == users - 1 or free_worth[deeper] >= need[user]
        for other in range(user + 1, users if fits else 0):
            reach[deeper, other] = reach[level, other] - _richest(puzzle, other, slot, taken[slot])
            reach[deeper, other] += _richest(puzzle, other, slot, taken[slot] | mask[chosen])
            fits &= reach[deeper, other] >= ENOUGH
        if not fits:
            continue

        held[user, slot] = mask[chosen]
        taken[slot] |= mask[chosen]
        carried[deeper], reach[deeper, user] = carried[level] + share[chosen], rest
        place[deeper] = place[level] + 1
        if carried[deeper] >= SURELY_ENOUGH or slot == slots - 1:
            if user == users - 1:
                return _FOUND
            place[deeper], carried[deeper] = (user + 1) * slots, 0.0
            free_worth[deeper] = _free_worth(worth[user + 1], taken)
        level, option[deeper] = deeper, start[place[deeper] // slots, place[deeper] % slots]
    return _STOPPED


@kernel
def _richest(puzzle: _Puzzle, user: int, slot: int, taken: int) -> float:
    option = puzzle.start[user, slot]
    while puzzle.mask[option] & taken:
        option += 1
    return float(puzzle.share[option])


@kernel
def _free_worth(worth: Floats, taken: Ints) -> float:
    total = 0.0
    for slot in range(taken.size):
        for cell in range(worth.shape[1]):
            total += worth[slot, cell] * (~taken[slot] >> cell & 1)
    return total
