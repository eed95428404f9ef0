"""Linear models in array form, as the LP and MIP layers take them."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ...channel.arrays import Bools, Floats, Ints
from .tolerances import LOST_COEFFICIENT


@dataclass(frozen=True)
class LinearModel:
    """Minimise cost·x + offset with row_lower ≤ matrix·x ≤ row_upper and lower ≤ x ≤ upper.

    Solvers' tolerances are absolute, so scale rows and costs to be near 1.
    """

    cost: Floats
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    offset: float = 0.0

    def dual_bound(self, duals: Floats) -> float:
        """The Lagrangian bound at any `duals`. It holds however inexact the LP solver was."""
        usable = np.isfinite(np.where(duals > 0, self.row_lower, self.row_upper))
        duals = np.where(usable, duals, 0.0)
        reduced_cost = self.cost - self.matrix.T @ duals
        rows = _least_product(duals, self.row_lower, self.row_upper)
        return rows + _least_product(reduced_cost, self.lower, self.upper) + self.offset

    def without_tiny_terms(self) -> "LinearModel":
        """A relaxation, in which each row makes room for all that its tiny terms could add.

        MIP solvers drop such terms without a word, though many of them can decide a row.
        """
        matrix = self.matrix
        tiny = np.flatnonzero((np.abs(matrix.data) <= LOST_COEFFICIENT) & (matrix.data != 0))
        if not tiny.size:
            return self
        row, variable = matrix.indptr.searchsorted(tiny, side="right") - 1, matrix.indices[tiny]
        ends = matrix.data[tiny] * np.stack([self.lower[variable], self.upper[variable]])
        least, most = (np.bincount(row, end, self.row_lower.size) for end in np.sort(ends, axis=0))
        matrix = matrix.copy()
        matrix.data[tiny] = 0.0
        matrix.eliminate_zeros()
        return replace(
            self, matrix=matrix, row_lower=self.row_lower - most, row_upper=self.row_upper - least
        )


def _least_product(slope: Floats, lower: Floats, upper: Floats) -> float:
    rising, falling = slope > 0, slope < 0
    return float(slope[rising] @ lower[rising] + slope[falling] @ upper[falling])


class ModelBuilder:
    """Collects variables and rows in whole blocks, without a Python object for each."""

    def __init__(self) -> None:
        self._variables: list[list[np.ndarray]] = []
        self._rows: list[list[np.ndarray]] = [[np.empty(0), np.empty(0)]]
        self._terms: list[list[np.ndarray]] = [[np.empty(0, int), np.empty(0, int), np.empty(0)]]
        self._variable_count = 0
        self._row_count = 0

    def add_variables(
        self, cost: ArrayLike, lower: ArrayLike = 0.0, upper: ArrayLike = 1.0, *, integer: bool
    ) -> Ints:
        """One variable for each cost. Returns their indices, in the shape of `cost`."""
        self._variables.append(_flat(cost, lower, upper, integer))
        first, self._variable_count = self._variable_count, self._variable_count + np.size(cost)
        return np.arange(first, self._variable_count).reshape(np.shape(cost))

    def add_rows(
        self, shape: int | tuple[int, ...], lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> Ints:
        """An array of empty rows. Returns their indices, in that shape."""
        indices = self._row_count + np.arange(np.prod(shape, dtype=np.int64)).reshape(shape)
        self._rows.append(_flat(indices, lower, upper)[1:])
        self._row_count += indices.size
        return indices

    def add_terms(self, rows: ArrayLike, variables: ArrayLike, values: ArrayLike = 1.0) -> None:
        """Add value·variable to each row. The three arguments broadcast against each other."""
        self._terms.append(_flat(rows, variables, values))

    def build(self) -> LinearModel:
        cost, lower, upper, integer = _joined(self._variables)
        row_lower, row_upper = _joined(self._rows)
        rows, variables, values = _joined(self._terms)
        shape = (self._row_count, self._variable_count)
        matrix = sparse.csr_array((values, (rows, variables)), shape=shape)
        cost, lower, upper = (part.astype(np.float64) for part in (cost, lower, upper))
        return LinearModel(cost, matrix, row_lower, row_upper, lower, upper, integer)


def _flat(*arrays: ArrayLike) -> list[np.ndarray]:
    return [array.ravel() for array in np.broadcast_arrays(*arrays)]


def _joined(blocks: list[list[np.ndarray]]) -> list[np.ndarray]:
    return [np.concatenate(parts) for parts in zip(*blocks, strict=True)]
