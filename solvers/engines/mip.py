"""Mixed-integer programs, solved on one thread by a back end of OR-Tools."""

import math
import time
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from ortools.math_opt import model_parameters_pb2, model_pb2, parameters_pb2, result_pb2

from ...channel.arrays import Floats
from ..core.machine import memory
from ..core.problem import Declined
from ..core.tolerances import SMALLEST_GAP
from . import mathopt
from .child import GRACE_S, call_in_time
from .model import LinearModel
from .tolerances import MIP_FEASIBILITY

Backend = Literal["highs", "scip", "cp_sat"]

_SOLVER_TYPES = {
    "highs": parameters_pb2.SOLVER_TYPE_HIGHS,
    "scip": parameters_pb2.SOLVER_TYPE_GSCIP,
    "cp_sat": parameters_pb2.SOLVER_TYPE_CP_SAT,
}
_CP_SAT_PRECISION = SMALLEST_GAP
"""CP-SAT scales rows to whole numbers, and should lose no more than the smallest gap by it."""
_BYTES_PER_NONZERO = 1200
"""Peak memory of the hungriest back end, SCIP, on a model of three million non-zeros."""
_LOADING_S_PER_NONZERO = 1e-6
"""Handing a model over cannot be interrupted, so it is not begun without the time for it."""
AT_LIMIT = "stopped at the limit of the MIP solver"
UNBOUNDED = "stopped where the model is unbounded or infeasible"


@dataclass(frozen=True)
class MipResult:
    """The best point found, if any, and the back end's bound: infinite if it proved infeasibility.

    Both hold to the back end's tolerances. Round the point and verify it before you offer it.
    """

    x: Floats | None = None
    value: float = math.inf
    bound: float = -math.inf
    nodes: int = 0
    message: str | None = None
    """Why the back end did not finish, which may be before the time is up."""

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf


def require_memory(nonzeros: int) -> None:
    """Decline a model that would not fit. Call it before building the model."""
    needed, available = nonzeros * _BYTES_PER_NONZERO, 1e6 * memory().free_mb
    if needed > available:
        raise Declined(
            f"its model has {nonzeros:,} non-zeros and needs about {needed / 1e9:.1f} GB of "
            f"memory, but {available / 1e9:.1f} GB are free; use the solver 'exact'"
        )


def solve_mip(
    model: LinearModel,
    time_limit_s: float,
    *,
    gap: float = 0.0,
    absolute_gap: float = 0.0,
    backend: Backend = "highs",
    hint: Floats | None = None,
    max_nodes: int | None = None,
) -> MipResult:
    """Minimise until upper and lower bound differ by at most `gap` times the smaller in size."""
    deadline_s = time.monotonic() + time_limit_s
    if time_limit_s <= 0 or time_limit_s + GRACE_S < model.matrix.nnz * _LOADING_S_PER_NONZERO:
        return MipResult(message="stopped with too little time left to load the MIP")
    return solve_proto(
        _model_proto(model.without_tiny_terms()),
        deadline_s - time.monotonic(),
        gap=gap,
        absolute_gap=absolute_gap,
        backend=backend,
        hint=hint,
        max_nodes=max_nodes,
    )


def solve_proto(
    proto: model_pb2.ModelProto,
    time_limit_s: float,
    *,
    gap: float,
    absolute_gap: float,
    backend: Backend,
    hint: Floats | None = None,
    max_nodes: int | None = None,
) -> MipResult:
    """As `solve_mip`, for any model of MathOpt's that minimises."""
    if backend == "cp_sat" and not all(proto.variables.integers):
        # It would round them to a grid, and its bound would hold for that grid only.
        raise Declined("cp_sat takes no continuous variables; choose the back end highs or scip")
    hints = model_parameters_pb2.ModelSolveParametersProto()
    if hint is not None:
        _fill(hints.solution_hints.add().variable_values, hint)
    parameters = _parameters(backend, gap, absolute_gap, max_nodes)
    arguments = (proto, _SOLVER_TYPES[backend], parameters, hints)
    nonzeros = len(proto.linear_constraint_matrix.coefficients)
    result = call_in_time(mathopt.solve, arguments, time_limit_s, nonzeros)
    return MipResult(message=AT_LIMIT) if result is None else _read(result)


def _model_proto(model: LinearModel) -> model_pb2.ModelProto:
    proto = model_pb2.ModelProto()
    proto.variables.ids.extend(range(model.cost.size))
    proto.variables.lower_bounds.extend(model.lower.tolist())
    proto.variables.upper_bounds.extend(model.upper.tolist())
    proto.variables.integers.extend(model.integer.tolist())
    _fill(proto.objective.linear_coefficients, model.cost)
    proto.objective.offset = model.offset
    proto.linear_constraints.ids.extend(range(model.row_lower.size))
    proto.linear_constraints.lower_bounds.extend(model.row_lower.tolist())
    proto.linear_constraints.upper_bounds.extend(model.row_upper.tolist())
    model.matrix.sum_duplicates()  # MathOpt wants the entries sorted and distinct.
    entries = model.matrix.tocoo()
    proto.linear_constraint_matrix.row_ids.extend(entries.row.tolist())
    proto.linear_constraint_matrix.column_ids.extend(entries.col.tolist())
    proto.linear_constraint_matrix.coefficients.extend(entries.data.tolist())
    return proto


def _fill(vector: Any, values: Floats) -> None:
    vector.ids.extend(range(values.size))
    vector.values.extend(values.tolist())


def _parameters(
    backend: Backend, gap: float, absolute_gap: float, max_nodes: int | None
) -> parameters_pb2.SolveParametersProto:
    # Back ends divide by either bound; this gap is small enough for both.
    parameters = parameters_pb2.SolveParametersProto(
        relative_gap_tolerance=gap / (1 + gap), absolute_gap_tolerance=absolute_gap
    )
    if backend == "highs":
        parameters.highs.int_options["threads"] = 1
        parameters.highs.double_options["mip_feasibility_tolerance"] = MIP_FEASIBILITY
    elif backend == "scip":
        parameters.gscip.real_params["numerics/feastol"] = MIP_FEASIBILITY
        parameters.gscip.bool_params["misc/catchctrlc"] = False
    else:
        parameters.cp_sat.num_workers = 1
        parameters.cp_sat.linearization_level = 2  # Else one worker leaves most rows out of its LP.
        parameters.cp_sat.catch_sigint_signal = False
        parameters.cp_sat.mip_wanted_precision = _CP_SAT_PRECISION
        # On rows scaled to large integers, this part of its presolve cuts off the optimum.
        parameters.cp_sat.presolve_inclusion_work_limit = 0
    if max_nodes is not None and backend != "cp_sat":
        parameters.node_limit = max_nodes
    return parameters


def _read(result: result_pb2.SolveResultProto) -> MipResult:
    reason, nodes = result.termination.reason, result.solve_stats.node_count
    if reason == result_pb2.TERMINATION_REASON_INFEASIBLE:
        return MipResult(bound=math.inf, nodes=nodes)
    if reason in (
        result_pb2.TERMINATION_REASON_UNBOUNDED,
        result_pb2.TERMINATION_REASON_INFEASIBLE_OR_UNBOUNDED,
    ):
        return MipResult(nodes=nodes, message=UNBOUNDED)
    trusted = {
        result_pb2.TERMINATION_REASON_OPTIMAL: None,
        result_pb2.TERMINATION_REASON_FEASIBLE: AT_LIMIT,
        result_pb2.TERMINATION_REASON_NO_SOLUTION_FOUND: AT_LIMIT,
    }
    message = trusted.get(reason, "stopped where the MIP solver failed")
    bound = result.termination.objective_bounds.dual_bound
    if reason not in trusted or not math.isfinite(bound):
        bound = -math.inf
    for solution in result.solutions:
        if solution.HasField("primal_solution"):
            primal = solution.primal_solution
            x, value = np.array(primal.variable_values.values), primal.objective_value
            return MipResult(x, value, min(bound, value), nodes, message)
    return MipResult(bound=bound, nodes=nodes, message=message)
