"""The multiple-choice knapsack: one option from each slot, enough share, the least cost.

The LP relaxation gives a base choice. A dynamic program over the Pareto front of (cost, share)
then revises it slot by slot, those nearest to the LP's slope first, as in Pisinger, "A minimal
algorithm for the multiple-choice knapsack problem", 1995.

Invariant, after each stage: for every choice that is enough and costs less than `best` − `loss`,
the front has a state with no less share in the slots revised so far, at no more than `loss` above
its cost there. So at the end no choice costs less than `best` − `loss`. A state leaves only if

- another has as much share at no more cost (`_merge`);
- no completion is enough at a cost below `best`: by `reach`, which never promises too little, or by
  the later slots' slopes, since none buys share below `rise` or sells it above `fall`;
- a richer one stands in for it, and `loss` grows by the most that this can cost (`_thin`).
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....channel.arrays import Floats, Ints
from ...engines.kernel import kernel
from .blocks import ENOUGH
from .fronts import Fronts
from .reach import fill_reach, follow_reach, grid_density

States = NDArray[Any]
"""Choices for the slots revised so far, falling in share and in cost."""

_Count = int | np.int64
"""Counts start as `np.int64(0)`: a literal 0 would compile each callee a second time."""

_GRID_POINTS = 257
_FINEST_THINNING = 256
_STATE = np.dtype([("cost", "f8"), ("share", "f8"), ("parent", "i4"), ("option", "i4")])


class Knapsack(NamedTuple):
    """The working memory of a solve. Its first five arrays have an entry for each slot."""

    choice: Ints
    """The best feasible choice so far."""
    base: Ints
    """The choice that minimises cost − slope·share."""
    rise: Floats
    """The least that more share than the base's costs, per share."""
    fall: Floats
    """The most that less share saves, per share."""
    distance: Floats
    """From the LP's slope to the nearer of these two."""
    reach: Floats
    """Stage × cost; see `fill_reach`."""
    history: States
    """The states of all stages, one stage after another."""
    scratch: States


def new_knapsack(slots: int, max_states: int) -> Knapsack:
    return Knapsack(
        choice=np.empty(slots, np.int64),
        base=np.empty(slots, np.int64),
        rise=np.empty(slots),
        fall=np.empty(slots),
        distance=np.empty(slots),
        reach=np.empty((slots + 1, _GRID_POINTS)),
        history=np.empty(1 + slots * max_states, _STATE),
        scratch=np.empty((3, 2 * max_states), _STATE),
    )


@kernel
def relax(fronts: Fronts, knapsack: Knapsack) -> float:
    """Solve the LP and round it up into `choice`. Returns its value, infinite if infeasible.

    The slope is found by secants between a choice that falls short and one that is enough.
    """
    rich, base = knapsack.choice, knapsack.base
    poor = np.empty(base.size, np.int64)
    for slot in range(base.size):
        rich[slot] = fronts.start[slot]
        poor[slot] = base[slot] = fronts.start[slot + 1] - 1
    rich_cost, rich_share = _totals(fronts, rich)
    poor_cost, poor_share = cost, share = _totals(fronts, poor)
    if rich_share < ENOUGH:
        return np.inf

    slope, narrowed = 0.0, poor_share < ENOUGH
    while narrowed:
        slope = (rich_cost - poor_cost) / (rich_share - poor_share)
        for slot in range(base.size):
            least = np.inf
            for option in range(fronts.start[slot], fronts.start[slot + 1]):
                if fronts.cost[option] - slope * fronts.share[option] < least:
                    least, base[slot] = fronts.cost[option] - slope * fronts.share[option], option
        cost, share = _totals(fronts, base)
        narrowed = poor_share < share < rich_share
        if narrowed:
            side = poor if share < ENOUGH else rich
            for slot in range(base.size):
                side[slot] = base[slot]
            poor_cost, poor_share = _totals(fronts, poor)
            rich_cost, rich_share = _totals(fronts, rich)

    for slot in range(base.size):
        if poor_share >= ENOUGH:
            rich[slot] = poor[slot]
        poor_share += fronts.share[rich[slot]] - fronts.share[poor[slot]]
    _measure_slopes(fronts, knapsack, slope)
    return cost + slope * (ENOUGH - share)


@kernel
def revise(fronts: Fronts, knapsack: Knapsack, order: Ints, max_states: int) -> float:
    """After `relax`, improve `choice` to an optimum. Returns a lower bound on the least cost.

    The bound is the cost of `choice`, unless a stage outgrew `max_states` and had to be thinned.
    """
    base, history, reach = knapsack.base, knapsack.history, knapsack.reach
    kept, spare, shifted = knapsack.scratch[0], knapsack.scratch[1], knapsack.scratch[2]
    rise, fall = _later_slopes(knapsack, order)
    best, density = _first_incumbent(fronts, knapsack, order)
    best_stage = best_parent = best_option = -1
    later_cost, later_share = _totals(fronts, base)
    history[0]["cost"] = history[0]["share"] = loss = 0.0
    first, end = np.int64(0), np.int64(1)

    for stage in range(order.size):
        slot, count = order[stage], np.int64(0)
        anywhere, later = reach[0], reach[stage + 1]
        later_cost -= fronts.cost[base[slot]]
        later_share -= fronts.share[base[slot]]
        for option in range(fronts.start[slot], fronts.start[slot + 1]):
            own_cost, own_share = fronts.cost[option], fronts.share[option]
            # `anywhere` pays for this slot too, which is not free if it has a required cell.
            budget = best - (own_cost - fronts.cost[fronts.start[slot + 1] - 1])
            if own_cost >= best or own_share + anywhere[_steps(budget, density)] < ENOUGH:
                continue
            found = np.int64(0)
            for parent in range(first, end):
                cost, share = (
                    history[parent]["cost"] + own_cost,
                    history[parent]["share"] + own_share,
                )
                if cost >= best or share + later[_steps(best - cost, density)] < ENOUGH:
                    continue
                # With the later slots at their base, the state is a whole choice.
                whole, short = cost + later_cost, ENOUGH - (share + later_share)
                if whole + short * (rise[stage] if short > 0 else fall[stage]) < best:
                    if short <= 0 and whole < best:
                        best, best_stage, best_parent, best_option = whole, stage, parent, option
                    state = shifted[found]
                    state["cost"], state["share"] = cost, share
                    state["parent"], state["option"] = parent, option
                    found += 1
            if found:
                count = _merge(kept, count, shifted, found, spare)
                kept, spare = spare, kept
                if count > max_states:
                    count, lost = _thin(kept, count, max_states // 2)
                    loss += lost
        for position in range(count):
            history[end + position] = kept[position]
        first, end = end, end + count

    if best_stage >= 0:
        for stage in range(order.size - 1, -1, -1):
            knapsack.choice[order[stage]] = base[order[stage]]
            if stage <= best_stage:
                knapsack.choice[order[stage]] = best_option
                state = history[best_parent]
                best_parent, best_option = state["parent"], state["option"]
    return best - loss


@kernel
def _first_incumbent(fronts: Fronts, knapsack: Knapsack, order: Ints) -> tuple[float, float]:
    """Fill `reach`, and take its choice if it is cheaper. Returns its cost and the density."""
    best = _totals(fronts, knapsack.choice)[0]
    density = grid_density(best, knapsack.reach.shape[1])
    fill_reach(fronts, order, best, density, knapsack.reach)
    followed = np.empty(order.size, np.int64)
    if follow_reach(fronts, order, knapsack.reach, density, followed):
        cost = _totals(fronts, followed)[0]
        if cost < best:
            best = cost
            for slot in range(order.size):
                knapsack.choice[slot] = followed[slot]
    return best, density


@kernel
def _steps(budget: float, density: float) -> int:
    """The most grid steps that cost less than a positive `budget`."""
    return max(math.ceil(budget * density) - 1, 0)


@kernel
def _totals(fronts: Fronts, choice: Ints) -> tuple[float, float]:
    cost = share = 0.0
    for option in choice:
        cost += fronts.cost[option]
        share += fronts.share[option]
    return float(cost), float(share)


@kernel
def _measure_slopes(fronts: Fronts, knapsack: Knapsack, slope: float) -> None:
    for slot in range(knapsack.base.size):
        base, rise, fall = knapsack.base[slot], np.inf, 0.0
        for option in range(fronts.start[slot], fronts.start[slot + 1]):
            more_cost = fronts.cost[option] - fronts.cost[base]
            if option < base:
                rise = min(rise, more_cost / (fronts.share[option] - fronts.share[base]))
            elif option > base:
                fall = max(fall, more_cost / (fronts.share[option] - fronts.share[base]))
        knapsack.rise[slot], knapsack.fall[slot] = max(rise, slope), min(fall, slope)
        knapsack.distance[slot] = min(rise - slope, slope - fall)


@kernel
def _later_slopes(knapsack: Knapsack, order: Ints) -> tuple[Floats, Floats]:
    """For each stage, the best terms on which later ones can buy share, and sell it."""
    rise, fall = np.empty(order.size), np.empty(order.size)
    least, most = np.inf, 0.0
    for stage in range(order.size - 1, -1, -1):
        rise[stage], fall[stage] = least, most
        least = min(least, knapsack.rise[order[stage]])
        most = max(most, knapsack.fall[order[stage]])
    return rise, fall


@kernel
def _merge(left: States, lefts: _Count, right: States, rights: _Count, merged: States) -> int:
    """Write the Pareto front of two fronts, and return its length."""
    i = j = count = 0
    least = np.inf
    while i < lefts or j < rights:
        if j == rights or (i < lefts and left[i]["share"] >= right[j]["share"]):
            state = left[i]
            i += 1
        else:
            state = right[j]
            j += 1
        if state["cost"] < least:
            if count and merged[count - 1]["share"] == state["share"]:
                count -= 1
            least, merged[count] = state["cost"], state
            count += 1
    return count


@kernel
def _thin(states: States, count: int, most: int) -> tuple[int, float]:
    """Let richer states stand in for those that cost a little less, until `most` remain.

    Returns their number, and the most that this adds to the cost of any completion.
    """
    # Costs cluster around whole units, so a step far below an even spacing often suffices.
    step, loss = (states[0]["cost"] - states[count - 1]["cost"]) / (most * _FINEST_THINNING), 0.0
    while count > most:
        kept = 1
        for position in range(1, count):
            if states[position]["cost"] < states[kept - 1]["cost"] - step:
                states[kept] = states[position]
                kept += 1
        count, loss, step = kept, loss + step, 4 * step
    return count, loss
