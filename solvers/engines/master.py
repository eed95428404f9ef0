"""The restricted master problem of column generation."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ...channel.arrays import Floats, Ints
from .lp import LinearProgram
from .model import LinearModel
from .tolerances import FINEST_REDUCED_COST, NEGLIGIBLE_WEIGHT

Item = TypeVar("Item", bound=Hashable)


@dataclass(frozen=True, slots=True)
class Column(Generic[Item]):
    """A variable of the master. `item` says what it stands for, and tells duplicates."""

    item: Item
    cost: float
    rows: Ints
    values: Floats

    def reduced_cost(self, duals: Floats) -> float:
        return self.cost - float(duals[self.rows] @ self.values)


@dataclass(frozen=True)
class MasterSolution:
    """An optimum over the columns known so far. Its value is no bound on anything."""

    value: float
    weights: Floats
    """For each column that the master had when it was solved."""
    duals: Floats
    auxiliary: Floats
    """For each auxiliary variable, in the order in which they were added."""

    @property
    def support(self) -> Ints:
        """The columns in use."""
        return np.flatnonzero(self.weights > NEGLIGIBLE_WEIGHT)


class Master(Generic[Item]):
    """A warm-started LP over the columns found so far, and auxiliary variables on single rows."""

    def __init__(self, row_lower: ArrayLike, row_upper: ArrayLike) -> None:
        self.row_lower = np.array(row_lower, dtype=np.float64)
        self.row_upper = np.array(row_upper, dtype=np.float64)
        self.columns: list[Column[Item]] = []
        self.position: dict[Item, int] = {}
        self.tight = False
        self._program = LinearProgram(self.row_lower, self.row_upper)
        self._column_variables: list[int] = []
        self._auxiliary_variables: list[int] = []

    def tighten(self) -> None:
        """Heed the least reduced costs that the LP solver can, for columns of very unequal cost."""
        self.tight = True
        self._program.set_reduced_cost_tolerance(FINEST_REDUCED_COST)

    def add(self, columns: Iterable[Column[Item]]) -> int:
        """Add the columns that are new. Returns their number."""
        new = [*{c.item: c for c in columns if c.item not in self.position}.values()]
        if new:
            for variable, column in enumerate(new, self._program.variable_count):
                self.position[column.item] = len(self.columns)
                self.columns.append(column)
                self._column_variables.append(variable)
            self._program.add_columns([column.cost for column in new], self._matrix(new))
        return len(new)

    def add_auxiliary(
        self, rows: ArrayLike, coefficient: float, cost: ArrayLike, upper: float = math.inf
    ) -> Ints:
        """One variable on each row: a dummy that keeps the master feasible, or a wall of a box.

        Returns their positions in `MasterSolution.auxiliary`.
        """
        count, known = np.size(rows), len(self._auxiliary_variables)
        first = self._program.variable_count
        entries = (np.full(count, coefficient), np.asarray(rows), np.arange(count + 1))
        matrix = sparse.csc_array(entries, (self.row_lower.size, count))
        self._program.add_columns(cost, matrix, upper=upper)
        self._auxiliary_variables += range(first, first + count)
        return np.arange(known, known + count)

    def set_auxiliary_costs(self, positions: Ints, cost: ArrayLike) -> None:
        self._program.set_costs(np.take(self._auxiliary_variables, positions), cost)

    def set_column_bounds(self, lower: ArrayLike, upper: ArrayLike) -> None:
        """Bound the weights of all columns, as a node of a tree requires."""
        self._program.set_bounds(self._column_variables, lower, upper)

    def set_row_bounds(self, row: int, lower: float, upper: float) -> None:
        self.row_lower[row], self.row_upper[row] = lower, upper
        self._program.set_row_bounds(row, lower, upper)

    def solve(self, time_limit_s: float = math.inf) -> MasterSolution | None:
        """None if the time ran out or the LP has no optimum. That proves nothing."""
        solution = self._program.solve(time_limit_s)
        if solution is None:
            return None
        # A dual of the wrong sign, however small, would void a Lagrangian bound.
        duals = np.clip(
            solution.duals,
            np.where(np.isfinite(self.row_upper), -np.inf, 0.0),
            np.where(np.isfinite(self.row_lower), np.inf, 0.0),
        )
        weights = solution.x[self._column_variables]
        return MasterSolution(solution.value, weights, duals, solution.x[self._auxiliary_variables])

    def integer_model(self, upper: ArrayLike = 1.0) -> LinearModel:
        """The known columns with whole weights: a source of solutions, never of bounds."""
        count = len(self.columns)
        return LinearModel(
            cost=np.array([column.cost for column in self.columns], dtype=np.float64),
            matrix=sparse.csr_array(self._matrix(self.columns)),
            row_lower=self.row_lower,
            row_upper=self.row_upper,
            lower=np.zeros(count),
            upper=np.full(count, upper, dtype=np.float64),
            integer=np.ones(count, dtype=np.bool_),
        )

    def _matrix(self, columns: list[Column[Item]]) -> sparse.csc_array:
        starts = np.cumsum([0, *(column.rows.size for column in columns)])
        rows = np.concatenate([column.rows for column in columns])
        values = np.concatenate([column.values for column in columns])
        return sparse.csc_array((values, rows, starts), (self.row_lower.size, len(columns)))
