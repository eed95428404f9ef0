"""Algorithm 2 of the paper: users give up contested cells, a few slots at a time."""

import itertools

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.progress import Progress
from ...core.tolerances import ROUNDING
from ..exact.blocks import ENOUGH
from ..exact.fronts import Fronts
from ..exact.planner import Plan, Planner

_TIE_BREAK = 1e-6
"""For each cell. It picks the compact one among plans of equal cost."""


def resolve_conflicts(
    planner: Planner, plans: list[Plan], changes: int, progress: Progress
) -> list[Plan]:
    """Improve the plans in conflict, in a random order, until none is left or none improves."""
    plans = plans.copy()
    load, unchanged = planner.load(plans), 0
    for position in itertools.cycle(progress.budget.rng.permutation(len(plans))):
        if unchanged == len(plans) or progress.budget.expired:
            break
        unchanged += 1
        plan = plans[position]
        if load[plan.cells].max() > 1:
            load[plan.cells] -= 1
            prices = np.where(load > 0, 2.0 * planner.costs.ceiling, 0.0)
            if (better := best_neighbour(planner, plan, prices, changes)) is not None:
                plans[position], unchanged = better, 0
            load[plans[position].cells] += 1
    return plans


def best_neighbour(planner: Planner, plan: Plan, prices: Floats, changes: int) -> Plan | None:
    """Problem (19) to (24): the best plan that differs in so many slots, if it is any better."""
    slots, subcarriers = planner.instance.slots, planner.instance.subcarriers
    blocks = planner.blocks[plan.user]
    fronts = planner.fronts(blocks, prices, _TIE_BREAK)
    assert fronts is not None, "without rules a user may always stay silent"
    slot_of = plan.cells // subcarriers
    width = np.bincount(slot_of, minlength=slots)
    cost = blocks.cost[width] + np.bincount(slot_of, prices[plan.cells], slots)
    cost += _TIE_BREAK * (width + (width > 0))
    share = np.zeros(slots)
    for slot, position in zip(*np.unique(slot_of, return_index=True), strict=True):
        own = slice(blocks.start[slot], blocks.start[slot + 1])
        first = plan.cells[position] % subcarriers
        is_held = (blocks.first[own] == first) & (blocks.end[own] == first + width[slot])
        share[slot] = blocks.share[own][is_held].item()

    saving, options = _best_changes(fronts, cost, share, min(changes, slots))
    if saving <= ROUNDING * cost.sum():
        return None
    changed = fronts.start.searchsorted(options, side="right") - 1
    choice = fronts.start[1:] - 1  # The last option of each slot is silence.
    choice[changed] = options
    kept = plan.cells[~np.isin(slot_of, changed)]
    cells = np.union1d(kept, planner.plan(plan.user, choice).cells)
    return Plan(plan.user, float(blocks.cost[np.bincount(cells // subcarriers)].sum()), cells)


def _best_changes(fronts: Fronts, cost: Floats, share: Floats, changes: int) -> tuple[float, Ints]:
    """The greatest saving on a plan of this cost and share by slot, and the options that give it.

    Layer k holds the Pareto front of k changes in the slots so far, as rows of (share, saving,
    options…) that fall in share and rise in saving. The last change needs only a look-up.
    """
    layers = [np.array([[share.sum(), 0.0]]), *(np.empty((0, 2 + k)) for k in range(1, changes))]
    best = layers[0][0]
    for slot in range(cost.size):
        options = np.arange(fronts.start[slot], fronts.start[slot + 1])
        more_share, saving = fronts.share[options] - share[slot], cost[slot] - fronts.cost[options]
        for k in reversed(range(changes)):
            layer = layers[k]
            partner = (-layer[:, 0]).searchsorted(more_share - ENOUGH, side="right") - 1
            usable = np.flatnonzero(partner >= 0)
            if usable.size:
                pick = usable[(layer[partner[usable], 1] + saving[usable]).argmax()]
                row = np.append(layer[partner[pick]], options[pick])
                row[1] += saving[pick]
                best = row if row[1] > best[1] else best
            if k + 1 < changes:
                rows = np.column_stack(
                    [layer.repeat(options.size, 0), np.tile(options, len(layer))]
                )
                rows[:, :2] += np.tile(np.column_stack([more_share, saving]), (len(layer), 1))
                layers[k + 1] = _pareto(np.vstack([layers[k + 1], rows]))
    return float(best[1]), best[2:].astype(np.int64)


def _pareto(rows: Floats) -> Floats:
    rows = rows[np.lexsort((-rows[:, 1], -rows[:, 0]))]
    return rows[rows[:, 1] > np.append(-np.inf, np.maximum.accumulate(rows[:, 1]))[:-1]]
