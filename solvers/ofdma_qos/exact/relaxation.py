"""Column generation over the users' loadings, inside a kernel.

A round on a small instance takes microseconds, less than one call into an LP library. The master
has a row for each subchannel, one for the total power, and one for each user.
"""

from typing import NamedTuple

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...core.tolerances import ROUNDING
from ...engines.kernel import kernel, monotonic_s
from ...engines.simplex import Simplex, add_column, keep_columns, optimise, reduced_cost
from ...engines.tolerances import FINEST_REDUCED_COST, NEGLIGIBLE_WEIGHT
from .choices import IDLE, Menu, Scope, total
from .pricing import price_users

_SMOOTHING = 0.7
_IMPROVING = 1.5 * FINEST_REDUCED_COST
"""Relative to the largest dual, and a little more than the simplex method needs to pivot."""
_CONVERGED = 10 * ROUNDING
"""A bound this near to the master's value, relatively, could gain only rounding errors."""
_ROUGHLY_CONVERGED = 1e-4
"""Near enough for a scope that must be split anyway."""
_SHARE_OF_ROOM = 0.2
_DUMMY_SETTLED = 0.01
_PENALTY_GROWTH = 4.0
_PIVOT_WORK = 20_000_000
"""Multiplications between two looks at the clock."""


class Pool(NamedTuple):
    """The master, and what its columns stand for. Its costs are in units of `scale`."""

    simplex: Simplex
    loadings: Ints
    """column × subchannel."""
    user: Ints
    barred: Bools
    """The columns that lie outside the present scope."""
    scale: float


@kernel
def generate(
    menu: Menu,
    scope: Scope,
    pool: Pool,
    centre: Floats,
    cutoff: float,
    max_rounds: int,
    time_limit_s: float,
) -> tuple[float, bool, int, int]:
    """Raise the Lagrangian bound on the scope, and leave its prices in `centre`.

    Returns the bound, whether more rounds would be of no use, and the rounds and columns it took.
    """
    deadline_s = monotonic_s() + time_limit_s
    simplex, users, shared = pool.simplex, menu.demand_units.size, centre.size
    loadings = np.empty((users, shared - 1), np.int64)
    values, weights, prices = np.empty(users), np.empty(users), np.empty(shared)
    bound = price_users(menu, scope, centre, loadings, values, weights)
    if bound >= cutoff:
        return bound, True, 0, 0
    _enter(menu, scope, pool, values)
    columns, misses = add_loadings(menu, pool, loadings, np.inf), 0
    max_pivots = 1 + _PIVOT_WORK // simplex.rhs.size**2

    for rounds in range(1, max_rounds + 1):
        pivots = simplex.counts[1]
        value = pool.scale * optimise(simplex, max_pivots)
        # Each round without a column moves the prices towards the master's, and at last onto them.
        smoothing = max(0.0, 1 - (misses + 1) * (1 - _SMOOTHING))
        largest_dual = 1.0
        for row in range(simplex.rhs.size):
            largest_dual = max(largest_dual, abs(simplex.duals[row]))
        for row in range(shared):
            prices[row] = (
                smoothing * centre[row] - (1 - smoothing) * pool.scale * simplex.duals[row]
            )
        if menu.total_power_w == np.inf:
            prices[-1] = 0.0
        priced = price_users(menu, scope, prices, loadings, values, weights)
        # The scope has a loading for each user, so an infinite bound could only be an overflow.
        if bound < priced < np.inf:
            bound = priced
            for row in range(shared):
                centre[row] = prices[row]
        added = add_loadings(menu, pool, loadings, -_IMPROVING * largest_dual)
        columns, misses = columns + added, 0 if added else misses + 1

        # A master below the cutoff shows that the scope must be split, however the bound ends.
        enough = min(_ROUGHLY_CONVERGED * value, _SHARE_OF_ROOM * (cutoff - value))
        stuck = added == 0 and smoothing == 0 and simplex.counts[1] == pivots
        converged = stuck or value - bound <= max(enough, _CONVERGED * value)
        if (stuck or value - bound <= _DUMMY_SETTLED * value) and _raise_penalties(pool):
            converged, misses = False, 0
        if converged or bound >= cutoff or monotonic_s() >= deadline_s:
            return bound, converged, rounds, columns
    return bound, False, max_rounds, columns


@kernel
def add_loadings(menu: Menu, pool: Pool, loadings: Ints, below: float) -> int:
    """Add each user's loading if its reduced cost is `below` this. Returns how many were added."""
    simplex, subchannels = pool.simplex, loadings.shape[1]
    rows, values = np.empty(subchannels + 2, np.int64), np.ones(subchannels + 2)
    added = 0
    for user in range(loadings.shape[0]):
        loading = loadings[user]
        rows[0], values[0] = subchannels, total(menu.power_w, loading) / menu.total_power_w
        rows[1], entries = subchannels + 1 + user, 2
        for subchannel in range(subchannels):
            if loading[subchannel] != IDLE:
                rows[entries] = subchannel
                entries += 1
        slope = cost = total(menu.cost, loading) / pool.scale
        for entry in range(entries):
            slope -= simplex.duals[rows[entry]] * values[entry]
        if not slope < below or (entries == 2 and menu.demand_units[user] > 0):
            continue
        if simplex.counts[0] == simplex.cost.size:
            _thin(pool)
        column = add_column(simplex, cost, rows[:entries], values[:entries])
        if column >= 0:
            pool.user[column], pool.barred[column] = user, False
            for subchannel in range(subchannels):
                pool.loadings[column, subchannel] = loading[subchannel]
            added += 1
    return added


@kernel
def _enter(menu: Menu, scope: Scope, pool: Pool, values: Floats) -> None:
    """Bar the columns outside the scope, and price each user's dummy a little above its value."""
    simplex, rows, users = pool.simplex, pool.simplex.rhs.size, values.size
    mean = 0.0
    for value in values:
        mean += value / users
    for user in range(users):
        simplex.cost[2 * rows - users + user] = (2 * values[user] + mean) / pool.scale

    allowed, forced = np.zeros(menu.cost.size, np.bool_), np.zeros(users, np.int64)
    for choice in scope.choices:
        allowed[choice] = True
    for subchannel in range(scope.forced.size):
        for user in range(users if scope.forced[subchannel] else 0):
            pair = user * scope.forced.size + subchannel
            forced[user] += scope.start[pair] < scope.start[pair + 1]
    for column in range(2 * rows, simplex.counts[0]):
        cost, missing, barred = 0.0, forced[pool.user[column]], False
        for entry in range(simplex.start[column] + 2, simplex.start[column + 1]):
            choice = pool.loadings[column, simplex.row[entry]]
            cost += menu.cost[choice]
            missing -= scope.forced[simplex.row[entry]]
            barred |= not allowed[choice]
        simplex.cost[column], pool.barred[column] = cost / pool.scale, barred or missing > 0
    _charge_barred(pool)


@kernel
def _charge_barred(pool: Pool) -> None:
    """Make each barred column dearer than its user's dummy, which then serves in its place."""
    simplex, rows = pool.simplex, pool.simplex.rhs.size
    first_dummy = rows + pool.loadings.shape[1] + 1
    for column in range(2 * rows, simplex.counts[0]):
        if pool.barred[column]:
            simplex.cost[column] = 2 * simplex.cost[first_dummy + pool.user[column]]


@kernel
def _raise_penalties(pool: Pool) -> bool:
    """Make the dummies that are in use dearer. Returns whether there were any."""
    simplex, rows, raised = pool.simplex, pool.simplex.rhs.size, False
    first_dummy = rows + pool.loadings.shape[1] + 1
    for position in range(rows):
        column = simplex.basis[position]
        if first_dummy <= column < 2 * rows and simplex.weight[position] > NEGLIGIBLE_WEIGHT:
            simplex.cost[column] *= _PENALTY_GROWTH
            raised = True
    if raised:
        _charge_barred(pool)
    return raised


@kernel
def _thin(pool: Pool) -> None:
    """Drop about half of the columns: those of the highest reduced cost."""
    simplex, first, count = pool.simplex, 2 * pool.simplex.rhs.size, pool.simplex.counts[0]
    slopes, keep = np.empty(count), np.ones(count, np.bool_)
    for column in range(first, count):
        slopes[column] = reduced_cost(simplex, column)
    kept = count - first
    while 2 * kept > count - first:
        mean = 0.0
        for column in range(first, count):
            mean += slopes[column] / kept if keep[column] else 0.0
        before = kept
        for column in range(first, count):
            # Ties go too, so that each pass drops something.
            if keep[column] and 2 * kept > count - first and not slopes[column] < mean:
                keep[column] = False
                kept -= 1
        if kept == before:
            break
    keep_columns(simplex, keep)
    place = first
    for column in range(first, count):
        if keep[column]:
            pool.user[place], pool.barred[place] = pool.user[column], pool.barred[column]
            for subchannel in range(pool.loadings.shape[1]):
                pool.loadings[place, subchannel] = pool.loadings[column, subchannel]
            place += 1
