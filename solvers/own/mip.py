"""Solves a MathOpt model that is written in any units."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from ortools.math_opt import model_pb2
from scipy import sparse

from ...channel.arrays import Floats
from ..core.budget import Budget
from ..core.tolerances import FEASIBILITY, ROUNDING
from ..engines.mip import UNBOUNDED, Backend, MipResult, solve_mip, solve_proto
from ..engines.model import LinearModel
from ..engines.scaling import balanced, cost_unit
from ..engines.tolerances import NEGLIGIBLE_WEIGHT

_LINEAR_PARTS = {"name", "variables", "objective", "linear_constraints", "linear_constraint_matrix"}
_SMALLEST_OBJECTIVE = 0.1
"""In the unit of the costs. A smaller one is near the solvers' absolute tolerances."""
_CLOSING_MARGIN = 0.99
"""Of the gaps, so that they are still closed at the checker's own value."""


class Answer(NamedTuple):
    """Of the model as one that minimises: a maximised objective has the other sign."""

    x: Floats | None
    """By rising id, within the variables' bounds, and whole where it must be."""
    value: float
    bound: float
    resolution: float
    """Values that differ by no more are the same to the solver."""
    nodes: int
    message: str | None


def minimise(proto: model_pb2.ModelProto, budget: Budget, backend: Backend | None) -> Answer:
    """Raises `ValueError` if the model is unbounded."""
    model = _Model(proto, budget, backend)
    unit = cost_unit(model.costs)
    found = model.solve(unit)
    if found.x is not None and 0 < (size := model.size(found.x)) < _SMALLEST_OBJECTIVE * unit:
        unit = cost_unit(np.array([size]))
        again = model.solve(unit)
        found = again if again.x is not None else replace(found, bound=-math.inf)
    if found.message == UNBOUNDED:  # A presolve cannot tell that from infeasible.
        found = model.solve(math.inf)
        if found.x is not None:
            raise ValueError("the model is unbounded; it lacks a constraint or a variable's bound")
    if found.x is None:
        return Answer(None, math.inf, found.bound, 0.0, found.nodes, found.message)
    x = model.polished(found.x, unit)
    resolution = FEASIBILITY * (model.size(x) or unit) + ROUNDING * abs(model.offset)
    return Answer(
        model.units * x, model.value(x), found.bound, resolution, found.nodes, found.message
    )


class _Model:
    """A linear model is balanced, so its points are in `units`. Any other keeps its variables."""

    def __init__(
        self, proto: model_pb2.ModelProto, budget: Budget, backend: Backend | None
    ) -> None:
        if proto.auxiliary_objectives:
            raise ValueError("the model has several objectives, and a bound is for one")
        self._proto, self._budget = proto, budget
        self._sign, objective = -1.0 if proto.objective.maximize else 1.0, proto.objective
        squares = _matrix(objective.quadratic_coefficients, proto.variables, proto.variables)
        self._squares = sparse.csr_array(self._sign * squares)
        parts = {field.name for field, _ in proto.ListFields()}
        self._is_linear = parts <= _LINEAR_PARTS and not self._squares.nnz
        self._backend: Backend = backend or ("highs" if self._is_linear else "scip")
        self._linear, self.units = (
            _linear_part(proto, self._sign),
            np.ones(len(proto.variables.ids)),
        )
        if self._is_linear:
            self._linear, self.units = balanced(self._linear)
        self.costs: Any = np.concatenate([self._linear.cost, self._squares.data])
        self.offset = self._sign * objective.offset

    def value(self, x: Floats) -> float:
        return float(self._linear.cost @ x + x @ self._squares @ x + self.offset)

    def size(self, x: Floats) -> float:
        """Of the objective's terms, which may cancel, without the crumbs that stand for 0."""
        x = np.where(abs(x) > NEGLIGIBLE_WEIGHT, abs(x), 0.0)
        return float(abs(self._linear.cost) @ x + x @ abs(self._squares) @ x)

    def solve(self, unit: float) -> MipResult:
        """With the objective counted in this unit. At infinity, any point will do."""
        budget = self._budget
        limits: dict[str, Any] = {
            "gap": _CLOSING_MARGIN * budget.gap,
            "absolute_gap": _CLOSING_MARGIN * budget.absolute_gap / unit,
            "backend": self._backend,
        }
        if self._is_linear:
            model = replace(self._linear, cost=self._linear.cost / unit, offset=self.offset / unit)
            found = solve_mip(model, budget.remaining_s, **limits)
        else:
            found = solve_proto(self._scaled_proto(self._sign / unit), budget.remaining_s, **limits)
        bound = found.bound if math.isinf(found.bound) else found.bound * unit
        return replace(found, bound=bound)

    def polished(self, x: Floats, unit: float) -> Floats:
        """Rounded, and with the other variables solved anew: a big M lets 10⁻⁷ buy too much."""
        model, whole = self._linear, self._linear.integer
        x = np.clip(np.where(whole, np.round(x), x), model.lower, model.upper) + 0.0
        if not self._is_linear or whole.all() or not whole.any():
            return x
        lower, upper = np.where(whole, x, model.lower), np.where(whole, x, model.upper)
        fixed = replace(
            model, cost=model.cost / unit, lower=lower, upper=upper, integer=np.zeros_like(whole)
        )
        again = solve_mip(fixed, self._budget.with_overtime_s).x
        return x if again is None else np.clip(again, lower, upper) + 0.0

    def _scaled_proto(self, factor: float) -> model_pb2.ModelProto:
        proto = model_pb2.ModelProto()
        proto.CopyFrom(self._proto)
        objective = proto.objective
        objective.maximize, objective.offset = False, factor * objective.offset
        for values in (
            objective.linear_coefficients.values,
            objective.quadratic_coefficients.coefficients,
        ):
            values[:] = [factor * value for value in values]
        return proto


def _linear_part(proto: model_pb2.ModelProto, sign: float) -> LinearModel:
    variables, rows = proto.variables, proto.linear_constraints
    terms, cost = proto.objective.linear_coefficients, np.zeros(len(variables.ids))
    cost[np.searchsorted(variables.ids, terms.ids)] = terms.values
    sides = (rows.lower_bounds, rows.upper_bounds, variables.lower_bounds, variables.upper_bounds)
    row_lower, row_upper, lower, upper = (np.array(side, np.float64) for side in sides)
    whole = np.array(variables.integers, np.bool_)
    lower, upper = np.where(whole, np.ceil(lower), lower), np.where(whole, np.floor(upper), upper)
    matrix = _matrix(proto.linear_constraint_matrix, rows, variables)
    if not (np.isfinite(cost).all() and np.isfinite(matrix.data).all()):
        raise ValueError("the model has a coefficient that is NaN or infinite")
    return LinearModel(sign * cost, matrix, row_lower, row_upper, lower, upper, whole)


def _matrix(entries: Any, rows: Any, columns: Any) -> sparse.csr_array:
    """Ids have holes where something was deleted."""
    places = (
        np.searchsorted(rows.ids, entries.row_ids),
        np.searchsorted(columns.ids, entries.column_ids),
    )
    values = np.array(entries.coefficients, np.float64)
    return sparse.csr_array((values, places), shape=(len(rows.ids), len(columns.ids)))
