"""The convex steps of the paper's algorithms: linear models with logarithms, solved by Clarabel."""

import math
import time
from dataclasses import dataclass
from typing import Any

import clarabel
import numpy as np
from scipy import sparse

from ....channel.arrays import Floats
from ...core.problem import Declined
from ...core.tolerances import CANCELLATION
from ...engines.child import call_in_time
from ...engines.model import LinearModel

_MOST_TERMS = 600_000
_LARGEST_SNR = 1e15


@dataclass(frozen=True)
class ConicResult:
    x: Floats | None
    """The last iterate, if it is near an optimum."""
    bound: float
    """On the linear objective, and a proof however inexact the solver was."""


def snr_limits(demand: Floats, subcarriers: int) -> Floats:
    """Γ = e^demand − 1, the γ that carries a whole demand and bounds the paper's variables.

    Declines what the paper's models cannot hold: they have a term for every possible pair.
    """
    if (terms := subcarriers * demand.size**2) > _MOST_TERMS:
        raise Declined(f"its model has {terms:,} terms; use the solver 'exact'")
    if demand.max() > math.log(_LARGEST_SNR) or demand.min() < 1 / _LARGEST_SNR:
        raise Declined("a demand is too extreme for its big-M constraints; use the solver 'exact'")
    return np.expm1(demand)


def solve_conic(
    model: LinearModel, cone_rows: int, time_limit_s: float, hessian: sparse.csc_array | None = None
) -> ConicResult:
    """Minimise cost·x + ½·xᵀ·`hessian`·x, for a model whose rows and variables have upper limits.

    The last `cone_rows` rows are read in threes: their slacks (t, s, u) obey t ≤ s·log(u/s).
    """
    nonzeros = model.matrix.nnz + (0 if hessian is None else hessian.nnz)
    result = call_in_time(_solve, (model, cone_rows, hessian), time_limit_s, nonzeros)
    return result or ConicResult(None, -math.inf)


def _solve(
    model: LinearModel, cone_rows: int, hessian: sparse.csc_array | None, deadline_s: float
) -> ConicResult:
    size, linear_rows = model.cost.size, model.row_upper.size - cone_rows
    identity = sparse.eye_array(size)
    matrix = sparse.vstack([identity, -identity, model.matrix], format="csc")
    limits = np.concatenate([model.upper, -model.lower, model.row_upper])
    library: Any = clarabel
    cones = [library.NonnegativeConeT(2 * size + linear_rows)]
    cones += [library.ExponentialConeT()] * (cone_rows // 3)
    settings = library.DefaultSettings()
    settings.verbose, settings.max_threads, settings.time_limit = (
        False,
        1,
        max(deadline_s - time.monotonic(), 0.0),
    )
    upper_half = (
        sparse.csc_array((size, size)) if hessian is None else sparse.triu(hessian, format="csc")
    )
    result = library.DefaultSolver(upper_half, model.cost, matrix, limits, cones, settings).solve()

    x, duals = np.array(result.x), np.array(result.z)[2 * size :]
    usable = "Infeasible" not in str(result.status) and np.isfinite(x).all()
    point = np.clip(x, model.lower, model.upper) if usable else None
    return ConicResult(point, _dual_bound(model, _in_dual_cone(duals, linear_rows)))


def _in_dual_cone(duals: Floats, linear_rows: int) -> Floats:
    """Nearby multipliers that are valid: (u, v, w) needs u < 0 < w, v ≥ u·(1 + log(−w/u))."""
    tiny = np.finfo(float).tiny
    u, v, w = duals[linear_rows:].reshape(-1, 3).T
    u, w = np.minimum(u, -tiny), np.maximum(w, tiny)
    v = np.maximum(v, u * (1 + np.log(w) - np.log(-u)))
    return np.concatenate([np.maximum(duals[:linear_rows], 0), np.column_stack([u, v, w]).ravel()])


def _dual_bound(model: LinearModel, duals: Floats) -> float:
    """The least of the Lagrangian over the variables' box, less all that rounding could add."""
    slope = model.cost + model.matrix.T @ duals
    bound = np.minimum(slope * model.lower, slope * model.upper).sum() - duals @ model.row_upper
    size = (np.abs(model.cost) + abs(model.matrix).T @ np.abs(duals)) @ model.upper
    bound -= CANCELLATION * (size + np.abs(duals) @ np.abs(model.row_upper))
    return float(bound) if np.isfinite(bound) else -math.inf
