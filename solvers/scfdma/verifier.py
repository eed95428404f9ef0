"""Repeats the proof of a lower bound on the total power.

Only users with a demand count. A plan gives one user at most one block in each slot, and meets its
demand. Some optimum uses only blocks that carry more than every block inside them.

A clique is a user, a slot and a run of subcarriers. Its members are that user's blocks that meet
the run, and other users' blocks that contain it. A schedule has at most one member: two of them
overlap, or are one user's in one slot. It also uses each cell at most once.

Theorem. With any prices ≥ 0 on the cells and on some cliques, the power is at least Σ over users of
the least power plus prices of any plan, less the sum of all prices. If every block's power is a
multiple of one step, the bound rises to the next multiple.

Rounding. A sum of n terms errs by less than n·ε times their sizes. Each demand is lowered by twice
what its sums can lose, and so is the bound. Neither changes by 10⁻⁹ at the sizes in use.
"""

import math
from typing import NamedTuple

import numpy as np

from ...channel.arrays import Bools, Floats, Ints
from ..core.certificate import Node, Refusal
from ..core.tolerances import LEAST, ROUNDING, TERM_ROUNDING
from .instance import Instance

_MOST_STATES = 50_000
_STEP_ERROR = ROUNDING / 10


class Region(NamedTuple):
    """Both are user × slot × subcarrier."""

    banned: Bools
    required: Bools


class Verifier:
    sign = 1.0

    def __init__(self, instance: Instance) -> None:
        senders, self._cell_w = instance.demand_bits > 0, instance.subcarrier_power_w
        self._gain = instance.gain_to_noise[senders].transpose(0, 2, 1)
        symbols = instance.subcarrier_bandwidth_hz * instance.slot_s
        self._need_nats = np.maximum(instance.demand_bits[senders] * math.log(2) / symbols, 5e-324)
        widths = np.arange(instance.subcarriers + 1)
        self._power_w = np.minimum(widths * self._cell_w, instance.user_power_w[senders, None])
        """user × width of a block."""

    def root(self) -> Region:
        return Region(nowhere := np.zeros(self._gain.shape, np.bool_), nowhere)

    def split(self, region: Region, branch: Node) -> tuple[list[Region], float]:
        """A user has a cell, or has it not."""
        branch.choice("branch", "cell")
        axes = zip(("user", "slot", "subcarrier"), self._gain.shape, strict=True)
        user, slot, subcarrier = (branch.index(*axis) for axis in axes)
        others, required, banned = (
            region.banned.copy(),
            region.required.copy(),
            region.banned.copy(),
        )
        others[np.arange(len(others)) != user, slot, subcarrier] = True
        required[user, slot, subcarrier] = banned[user, slot, subcarrier] = True
        return [Region(others, required), Region(banned, region.required)], math.inf

    def bound(self, region: Region, leaf: Node) -> float:
        users, slots, subcarriers = self._gain.shape
        cliques = leaf.indices("cliques", max(users, slots, subcarriers + 1))
        cliques = cliques[: cliques.size // 4 * 4].reshape(-1, 4)
        if (cliques[:, 2] >= cliques[:, 3]).any():
            raise Refusal("the run of a clique is empty")
        cell, clique = leaf.prices("cell", slots, subcarriers), leaf.prices("clique", len(cliques))
        paid = 0.0
        for user, goal in enumerate(leaf.prices("goal", users)):
            need, (slot, first, end, share) = self._blocks(user)
            cost = self._power_w[user, end - first] + _sums(cell, slot, first, end)
            for (its_slot, owner, start, stop), price in zip(cliques, clique, strict=True):
                near, far = (stop - 1, start + 1) if owner == user else (start, stop)
                cost += price * ((slot == its_slot) & (first <= near) & (end >= far) & (end > 0))
            required = region.required[user]
            kept = _sums(region.banned[user], slot, first, end) == 0
            kept &= _sums(required, slot, first, end) == required.sum(axis=1)[slot]
            ends = np.searchsorted(slot[kept], np.arange(1, slots))
            options = zip(np.split(cost[kept], ends), np.split(share[kept], ends), strict=True)
            paid += _least_cost([_front(*each) for each in options], need, goal)

        error = TERM_ROUNDING * (users * (2 * subcarriers + 1) + slots + len(cliques) + 8)
        bound = paid * (1 - error) - math.fsum([*cell.ravel(), *clique]) * (1 + error)
        dearest = min(self._power_w[:, -1].sum(), subcarriers * self._power_w[:, 1].max(initial=0))
        if bound > slots * dearest * (1 + error):
            return math.inf
        return self._raised(max(bound, 0.0), float(leaf.prices("step")))

    def _raised(self, bound: float, step: float) -> float:
        remainder = self._power_w - (self._power_w / step).round() * step
        if not (step and (abs(remainder) <= _STEP_ERROR * self._power_w).all()):
            return bound
        raised = np.ceil(bound / step * (1 - 2 * _STEP_ERROR)) * step * (1 - 2 * _STEP_ERROR)
        return max(bound, float(raised)) if raised < math.inf else bound

    def _blocks(self, user: int) -> tuple[float, tuple[np.ndarray, ...]]:
        """The share that meets the demand, and each block's slot, first, end and share."""
        slots, subcarriers = (gain := self._gain[user]).shape
        need = LEAST * (1 - ROUNDING)
        silence = np.zeros(slots, np.int64)
        found = [(np.arange(slots), silence, silence, np.zeros(slots))]
        richest = running = np.zeros((slots, subcarriers + 1))
        for width in range(1, subcarriers + 1):
            if width == 1 or self._power_w[user, width] < width * self._cell_w:
                nats = np.log1p(self._power_w[user, width] / width * gain)
                running = _running(np.fmin(nats / self._need_nats[user], 1.0))
            if width == 1:  # No wider block has more on a cell.
                need -= 2 * TERM_ROUNDING * (subcarriers + slots) * running[:, -1].sum()
            share = np.minimum(running[:, width:] - running[:, :-width], need)
            inside = np.maximum(richest[:, :-1], richest[:, 1:])
            slot, first = np.nonzero(share > inside)
            found.append((slot, first, first + width, share[slot, first]))
            if ((richest := np.maximum(share, inside)) == need).all():
                break
        columns = [np.concatenate(column) for column in zip(*found, strict=True)]
        order = columns[0].argsort(kind="stable")
        return need, tuple(column[order] for column in columns)


def _running(cells: np.ndarray) -> np.ndarray:
    return np.concatenate([np.zeros((len(cells), 1)), cells.cumsum(axis=1)], axis=1)


def _sums(cells: np.ndarray, slot: Ints, first: Ints, end: Ints) -> Floats:
    running = _running(cells)
    return running[slot, end] - running[slot, first]


def _front(cost: Floats, share: Floats) -> tuple[Floats, Floats]:
    """Those that carry more than all cheaper ones."""
    order = np.lexsort((-share, cost))
    kept = order[np.diff(np.maximum.accumulate(share[order]), prepend=-1.0) > 0]
    return cost[kept], share[kept]


def _least_cost(slots: list[tuple[Floats, Floats]], need: float, goal: float) -> float:
    """The least cost of an option in each slot whose shares reach `need`, or `goal` if it is less.

    A partial plan ends once it cannot stay below the goal: for any μ ≥ 0, the later slots cost at
    least μ times the share that it lacks, plus the sum of their least cost − μ·share.
    """
    if not all(cost.size for cost, _ in slots) or sum(share[-1] for _, share in slots) < need:
        return math.inf
    sure, best = need - 2 * TERM_ROUNDING * (len(slots) + 2) ** 2, np.float64(goal)
    for span in (1e6, 3.0):  # The second grid of μ lies around the best of the first.
        grid = best * np.geomspace(1 / span, span, 33)
        least = np.array([(cost - grid[:, None] * share).min(axis=1) for cost, share in slots])
        best = grid[place := (least.sum(axis=0) + grid * sure).argmax()]
    later = np.vstack([least[::-1].cumsum(axis=0)[::-1], 0 * grid])[1:] + grid * sure

    spent, carried = np.zeros(1), np.zeros(1)
    for (cost, share), rest in zip(slots, later, strict=True):
        spent, carried = np.add.outer(spent, cost), np.minimum(np.add.outer(carried, share), need)
        alive = ~((spent >= goal) | (spent + rest[place] - best * carried >= goal))
        spent, carried = _front(spent[alive], carried[alive])
        bounds = spent + (rest - np.outer(carried, grid)).max(axis=1)
        if bounds.size > _MOST_STATES:
            goal = min(goal, np.partition(bounds, _MOST_STATES)[_MOST_STATES])
        spent, carried = spent[~(bounds >= goal)], carried[~(bounds >= goal)]
    return float(spent[carried >= need].min(initial=goal))
