"""A small master LP that lives inside kernels: the revised primal simplex with a dense inverse.

A call into an LP library costs more than a whole round of column generation on a master of a few
hundred rows. Nothing here is trusted: bounds come from pricing at the duals, which is valid for
any duals of the right signs, and solutions are rebuilt from the columns and verified.

Columns 0 to rows − 1 are slacks, and rows to 2·rows − 1 are dummies at a penalty, so the master is
always feasible. To forbid a column, as a branch does, raise its cost: the basis stays feasible.
"""

from typing import NamedTuple

import numpy as np

from ...channel.arrays import Bools, Floats, Ints
from .kernel import kernel
from .tolerances import FINEST_REDUCED_COST

AT_LEAST, EQUAL, AT_MOST = 1, 0, -1

_OVERSHOOT = 1e-11
"""How far the ratio test lets a weight fall below 0, in exchange for a larger pivot."""
_SMALLEST_PIVOT = 1e-8
"""Dividing by less would lose half the digits of the inverse."""
_PIVOTS_PER_REFRESH = 200
_STALL_BEFORE_PERTURBING = 30
_PERTURBATION = 1e-7
"""Added to the weights in a stall: far above `_OVERSHOOT`, and far below a weight in use."""


class Simplex(NamedTuple):
    """Minimise cost·x over x ≥ 0, with each row at least, at most or equal to its `rhs` ≥ 0."""

    rhs: Floats
    sense: Ints
    cost: Floats
    """Of each column; may be changed between solves."""
    start: Ints
    """Column j has the entries start[j] to start[j + 1] − 1 of `row` and `value`."""
    row: Ints
    value: Floats
    basis: Ints
    """The basic column of each position."""
    weight: Floats
    """The value of the basic column of each position."""
    duals: Floats
    """Of each row after a solve, with the sign that its sense requires."""
    inverse: Floats
    """The basis inverse, transposed: row × position."""
    counts: Ints
    """Columns held, and pivots since the inverse was last rebuilt."""


def new_simplex(
    rhs: Floats, sense: Ints, penalty: float, max_columns: int, max_entries: int
) -> Simplex:
    """An empty master with room for so many columns. Scale its rows and costs to be near 1."""
    rows = rhs.size
    own = 2 * rows
    simplex = Simplex(
        rhs=np.array(rhs, dtype=np.float64),
        sense=np.array(sense, dtype=np.int64),
        cost=np.empty(own + max_columns),
        start=np.empty(own + max_columns + 1, np.int64),
        row=np.empty(own + max_entries, np.int64),
        value=np.empty(own + max_entries),
        basis=np.empty(rows, np.int64),
        weight=np.empty(rows),
        duals=np.zeros(rows),
        inverse=np.empty((rows, rows)),
        counts=np.zeros(2, np.int64),
    )
    clear_columns(simplex, float(penalty))
    return simplex


@kernel
def clear_columns(simplex: Simplex, penalty: float) -> None:
    """Leave only the slacks and dummies. Call it after changing `rhs` or `sense`."""
    rows = simplex.rhs.size
    simplex.start[0] = 0
    for column in range(2 * rows):
        row, is_slack = column % rows, column < rows
        simplex.start[column + 1] = column + 1
        simplex.row[column] = row
        simplex.value[column] = -simplex.sense[row] if is_slack else 1.0
        simplex.cost[column] = 0.0 if is_slack else penalty
    simplex.counts[0] = 2 * rows
    _start_basis(simplex)


@kernel
def add_column(simplex: Simplex, cost: float, rows: Ints, values: Floats) -> int:
    """Returns the new column's index, or −1 if there is no room; see `keep_columns`."""
    column = simplex.counts[0]
    first = simplex.start[column]
    if column == simplex.cost.size or first + rows.size > simplex.row.size:
        return -1
    for entry in range(rows.size):
        simplex.row[first + entry] = rows[entry]
        simplex.value[first + entry] = values[entry]
    simplex.cost[column] = cost
    simplex.start[column + 1] = first + rows.size
    simplex.counts[0] += 1
    return column


@kernel
def reduced_cost(simplex: Simplex, column: int) -> float:
    total = simplex.cost[column]
    for entry in range(simplex.start[column], simplex.start[column + 1]):
        total -= simplex.duals[simplex.row[entry]] * simplex.value[entry]
    return total


@kernel
def keep_columns(simplex: Simplex, keep: Bools) -> int:
    """Drop the columns not marked, keeping the order of the rest. Returns how many remain.

    Slacks, dummies and basic columns stay, and are marked in `keep` for the caller's own tables.
    """
    for position in range(simplex.rhs.size):
        keep[2 * position] = keep[2 * position + 1] = keep[simplex.basis[position]] = True
    renamed = np.empty(simplex.counts[0], np.int64)
    kept = entries = 0
    for column in range(simplex.counts[0]):
        if keep[column]:
            first, end = simplex.start[column], simplex.start[column + 1]
            simplex.start[kept] = entries
            for entry in range(first, end):
                simplex.row[entries] = simplex.row[entry]
                simplex.value[entries] = simplex.value[entry]
                entries += 1
            simplex.cost[kept] = simplex.cost[column]
            renamed[column] = kept
            kept += 1
    simplex.start[kept] = entries
    simplex.counts[0] = kept
    for position in range(simplex.rhs.size):
        simplex.basis[position] = renamed[simplex.basis[position]]
    return kept


@kernel
def optimise(simplex: Simplex, max_pivots: int) -> float:
    """Pivot from the present basis to an optimum, or until the limit. Returns the value."""
    rows = simplex.rhs.size
    direction = np.empty(rows)
    stalled, perturbed = 0, False
    _compute_duals(simplex)
    for _ in range(max_pivots):
        if simplex.counts[1] >= _PIVOTS_PER_REFRESH + rows and not perturbed:
            _rebuild_inverse(simplex, direction)
            _compute_duals(simplex)
        entering, slope = _entering(simplex)
        if entering < 0:
            break
        _direction(simplex, entering, direction)
        leaving = _leaving(simplex, direction)
        if leaving < 0:
            break
        stalled = stalled + 1 if simplex.weight[leaving] <= _OVERSHOOT else 0
        _pivot(simplex, entering, leaving, direction)
        for row in range(rows):
            simplex.duals[row] += slope * simplex.inverse[row, leaving]
        if stalled > _STALL_BEFORE_PERTURBING:
            # Distinct small weights end the ties on which the simplex method cycles.
            for position in range(rows):
                simplex.weight[position] += _PERTURBATION * (1 + (position * 0.618034) % 1)
            stalled, perturbed = 0, True

    if perturbed:
        _compute_weights(simplex)
    _compute_duals(simplex)
    total = 0.0
    for row in range(rows):
        total += simplex.cost[simplex.basis[row]] * simplex.weight[row]
        if simplex.sense[row] * simplex.duals[row] < 0:
            simplex.duals[row] = 0.0
    return total


@kernel
def _start_basis(simplex: Simplex) -> None:
    rows = simplex.rhs.size
    for row in range(rows):
        for position in range(rows):
            simplex.inverse[row, position] = 1.0 if row == position else 0.0
        simplex.basis[row] = row if simplex.sense[row] == AT_MOST else rows + row
        simplex.weight[row] = simplex.rhs[row]
    simplex.counts[1] = 0


@kernel
def _compute_duals(simplex: Simplex) -> None:
    rows = simplex.rhs.size
    for row in range(rows):
        total = 0.0
        for position in range(rows):
            total += simplex.cost[simplex.basis[position]] * simplex.inverse[row, position]
        simplex.duals[row] = total


@kernel
def _compute_weights(simplex: Simplex) -> None:
    """Solve for the weights, and start over if rounding has carried the basis far from feasible."""
    rows = simplex.rhs.size
    for position in range(rows):
        total = 0.0
        for row in range(rows):
            total += simplex.inverse[row, position] * simplex.rhs[row]
        if not total > -1e3 * _PERTURBATION:
            _start_basis(simplex)
            return
        simplex.weight[position] = max(total, 0.0)


@kernel
def _entering(simplex: Simplex) -> tuple[int, float]:
    """The column of least reduced cost, unless rounding in the duals can explain its sign."""
    largest_dual = 1.0
    for dual in simplex.duals:
        largest_dual = max(largest_dual, abs(dual))
    cost, start, row, value, duals = (
        simplex.cost, simplex.start, simplex.row, simplex.value, simplex.duals
    )  # fmt: skip
    best, least = -1, -FINEST_REDUCED_COST * largest_dual
    for column in range(simplex.counts[0]):
        slope = cost[column]
        for entry in range(start[column], start[column + 1]):
            slope -= duals[row[entry]] * value[entry]
        if slope < least:
            best, least = column, slope
    return best, least


@kernel
def _direction(simplex: Simplex, column: int, direction: Floats) -> None:
    direction.fill(0.0)
    for entry in range(simplex.start[column], simplex.start[column + 1]):
        line, value = simplex.inverse[simplex.row[entry]], simplex.value[entry]
        for position in range(direction.size):
            direction[position] += value * line[position]


@kernel
def _leaving(simplex: Simplex, direction: Floats) -> int:
    """Harris' ratio test: the largest pivot among the positions that block almost first."""
    step = np.inf
    for position in range(direction.size):
        if direction[position] > _SMALLEST_PIVOT:
            step = min(step, (simplex.weight[position] + _OVERSHOOT) / direction[position])
    leaving, largest = -1, _SMALLEST_PIVOT
    for position in range(direction.size):
        if direction[position] > largest and simplex.weight[position] <= step * direction[position]:
            leaving, largest = position, direction[position]
    return leaving


@kernel
def _pivot(simplex: Simplex, entering: int, leaving: int, direction: Floats) -> None:
    rows = direction.size
    step = simplex.weight[leaving] / direction[leaving]
    for position in range(rows):
        simplex.weight[position] = max(simplex.weight[position] - step * direction[position], 0.0)
    simplex.weight[leaving] = step
    for row in range(rows):
        line = simplex.inverse[row]
        factor = line[leaving] / direction[leaving]
        if factor != 0.0:
            for position in range(rows):
                line[position] -= factor * direction[position]
            line[leaving] = factor
    simplex.basis[leaving] = entering
    simplex.counts[1] += 1


@kernel
def _rebuild_inverse(simplex: Simplex, direction: Floats) -> None:
    """Shed rounding errors: pivot the basic columns into the identity, with partial pivoting."""
    columns = simplex.basis.copy()
    placed = np.zeros(columns.size, np.bool_)
    _start_basis(simplex)
    for column in columns:
        _direction(simplex, column, direction)
        best, largest = -1, _SMALLEST_PIVOT
        for position in range(columns.size):
            if not placed[position] and abs(direction[position]) > largest:
                best, largest = position, abs(direction[position])
        if best >= 0:
            _pivot(simplex, column, best, direction)
            placed[best] = True
    _compute_weights(simplex)
    simplex.counts[1] = 0
