"""Sparse columns that kernels can read, each one of the alternatives of a user."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ...channel.arrays import Floats, Ints
from .kernel import kernel


class Columns(NamedTuple):
    """Column j has the entries start[j] to start[j + 1] − 1 of `row` and `value`."""

    user: Ints
    cost: Floats
    start: Ints
    row: NDArray[np.uint32]
    value: Floats

    @classmethod
    def of_rows(cls, cost: Floats, matrix: np.ndarray) -> Self:
        """A column for each row of a dense matrix, and the k-th for user k."""
        user, row = np.nonzero(matrix)
        start = np.searchsorted(user, np.arange(cost.size + 1))
        value = matrix[user, row].astype(np.float64)
        return cls(np.arange(cost.size), cost, start, row.astype(np.uint32), value)

    def then(self, other: "Columns") -> "Columns":
        shifted = other._replace(start=self.start[-1] + other.start[1:])
        return Columns(*map(np.concatenate, zip(self, shifted, strict=True)))  # pyright: ignore


@kernel
def take_columns(columns: Columns, chosen: Ints) -> Columns:
    start = np.zeros(chosen.size + 1, np.int64)
    for place, column in enumerate(chosen):
        start[place + 1] = start[place] + columns.start[column + 1] - columns.start[column]
    user, cost = np.empty(chosen.size, np.int64), np.empty(chosen.size)
    row, value = np.empty(start[-1], np.uint32), np.empty(start[-1])
    for place, column in enumerate(chosen):
        user[place], cost[place] = columns.user[column], columns.cost[column]
        shift = columns.start[column] - start[place]
        for entry in range(start[place], start[place + 1]):
            row[entry], value[entry] = columns.row[entry + shift], columns.value[entry + shift]
    return Columns(user, cost, start, row, value)


@kernel
def charges(columns: Columns, prices: Floats) -> Floats:
    """What each column pays at its user's row of `prices`, or at the only row."""
    _, _, start, row, value = columns
    paid = np.empty(columns.cost.size)
    for column in range(paid.size):
        own, total = prices[min(columns.user[column], len(prices) - 1)], 0.0
        for entry in range(np.uint64(start[column]), np.uint64(start[column + 1])):
            total += own[row[entry]] * value[entry]
        paid[column] = total
    return paid


@kernel
def usage(columns: Columns, weights: Floats, users: int, rows: int) -> Floats:
    """What a mixture takes of each row: user × row, or with `users` = 1 all of them together."""
    taken = np.zeros((users, rows))
    for column in range(weights.size):
        if weights[column] > 0:
            own = taken[min(columns.user[column], users - 1)]
            for entry in range(columns.start[column], columns.start[column + 1]):
                own[columns.row[entry]] += weights[column] * columns.value[entry]
    return taken
