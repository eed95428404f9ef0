"""Linear programs that are changed and solved again from the last basis, by HiGHS.

This uses highspy directly: through OR-Tools, HiGHS keeps no basis between solves.
"""

import math
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ...channel.arrays import Floats
from .model import LinearModel

_PRIMAL_SIMPLEX, _DUAL_SIMPLEX = 4, 1
_ANY_THREADS = 0
_SET_UP_S_PER_NONZERO = 3e-7
"""HiGHS sets up before it looks at the clock, so a solve with less time is not begun."""


@dataclass(frozen=True)
class LpSolution:
    """An optimum to the solver's tolerances. Reduced costs are cost − duals·column."""

    value: float
    x: Floats
    duals: Floats


class LinearProgram:
    """The relaxation of a model, to be minimised."""

    def __init__(self, row_lower: ArrayLike = (), row_upper: ArrayLike = ()) -> None:
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("threads", 1)
        self._strategy = _DUAL_SIMPLEX
        self.infeasible = False
        """Whether the last solve ended by finding that no point is feasible."""
        self.add_rows(sparse.csr_array((np.size(row_lower), 0)), row_lower, row_upper)

    def set_reduced_cost_tolerance(self, tolerance: float) -> None:
        """How negative a reduced cost may be at an optimum. HiGHS takes none below 1e-10."""
        self._highs.setOptionValue("dual_feasibility_tolerance", tolerance)

    @classmethod
    def relaxation(cls, model: LinearModel) -> "LinearProgram":
        program = cls(model.row_lower, model.row_upper)
        program.add_columns(model.cost, sparse.csc_array(model.matrix), model.lower, model.upper)
        return program

    @property
    def variable_count(self) -> int:
        return self._highs.getNumCol()

    def add_columns(
        self,
        cost: ArrayLike,
        matrix: sparse.csc_array,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
    ) -> None:
        count = _major_size(matrix)
        cost, lower, upper = _filled(count, cost, lower, upper)
        self._highs.addCols(count, cost, lower, upper, *_entries(matrix))

    def add_rows(self, matrix: sparse.csr_array, lower: ArrayLike, upper: ArrayLike) -> None:
        count = _major_size(matrix)
        lower, upper = _filled(count, lower, upper)
        self._highs.addRows(count, lower, upper, *_entries(matrix))
        self._strategy = _DUAL_SIMPLEX

    def set_costs(self, variables: ArrayLike, cost: ArrayLike) -> None:
        indices = np.asarray(variables, dtype=np.int32)
        self._highs.changeColsCost(indices.size, indices, *_filled(indices.size, cost))

    def set_bounds(self, variables: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        indices = np.asarray(variables, dtype=np.int32)
        self._highs.changeColsBounds(indices.size, indices, *_filled(indices.size, lower, upper))
        self._strategy = _DUAL_SIMPLEX

    def set_row_bounds(self, row: int, lower: float, upper: float) -> None:
        self._highs.changeRowBounds(row, lower, upper)
        self._strategy = _DUAL_SIMPLEX

    def solve(self, time_limit_s: float = math.inf) -> LpSolution | None:
        """None if the time ran out or there is no optimum; see `infeasible`."""
        if time_limit_s <= _SET_UP_S_PER_NONZERO * self._highs.getNumNz():
            self.infeasible = False
            return None
        # HiGHS counts its limit from its first solve.
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + time_limit_s)
        self._highs.setOptionValue("simplex_strategy", self._strategy)
        if self._highs.run() == highspy.HighsStatus.kError:
            # HiGHS refuses a thread count other than the one that it first ran with in a process.
            self._highs.setOptionValue("threads", _ANY_THREADS)
            self._highs.run()
        # New columns and costs leave the basis primal feasible; new rows and bounds do not.
        self._strategy = _PRIMAL_SIMPLEX
        status = self._highs.getModelStatus()
        self.infeasible = status == highspy.HighsModelStatus.kInfeasible
        if status != highspy.HighsModelStatus.kOptimal:
            return None
        solution = self._highs.getSolution()
        return LpSolution(
            self._highs.getObjectiveValue(),
            np.array(solution.col_value),
            np.array(solution.row_dual),
        )


def _filled(count: int, *values: ArrayLike) -> list[Floats]:
    return [np.full(count, value, dtype=np.float64) for value in values]


def _major_size(matrix: sparse.csr_array | sparse.csc_array) -> int:
    return matrix.indptr.size - 1


def _entries(matrix: sparse.csr_array | sparse.csc_array) -> tuple[int, Any, Any, Floats]:
    starts, indices = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
    return matrix.nnz, starts, indices, matrix.data.astype(np.float64)
