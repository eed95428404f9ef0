"""Mixed-integer programs with exponential constraints, solved on one thread by SCIP.

The SCIP inside OR-Tools takes no such constraints, so this needs the optional PySCIPOpt.
"""

import importlib.util
import math
import time
from typing import Any, NamedTuple

import numpy as np

from ...channel.arrays import Floats, Ints
from ..core.problem import Declined
from .child import call_in_time
from .mip import AT_LIMIT, MipResult
from .model import LinearModel
from .tolerances import MIP_FEASIBILITY

_EFFORT_PER_NONZERO = 10
"""PySCIPOpt builds a model in Python, so its non-zeros take this many times as long to load."""
_FAILED = "stopped where SCIP failed"
_TRUSTED = {"optimal": None, "gaplimit": None, "timelimit": AT_LIMIT, "memlimit": AT_LIMIT}


class Exponentials(NamedTuple):
    """x[above] ≥ exp(x[exponent] + shift) − exp(shift), for each entry of the three."""

    above: Ints
    exponent: Ints
    shift: Floats


def require_scip() -> None:
    if importlib.util.find_spec("pyscipopt") is None:
        raise Declined("it needs PySCIPOpt; install wavebound with its extra, as '.[scip]'")


def solve_convex(
    model: LinearModel, exponentials: Exponentials, time_limit_s: float, gap: float
) -> MipResult:
    """As `solve_mip`, with these further constraints."""
    arguments = (model.without_tiny_terms(), exponentials, gap)
    result = call_in_time(_solve, arguments, time_limit_s, _EFFORT_PER_NONZERO * model.matrix.nnz)
    return result or MipResult(message=AT_LIMIT)


def _solve(
    model: LinearModel, exponentials: Exponentials, gap: float, deadline_s: float
) -> MipResult:
    scip, variables = _load(model, exponentials)
    scip.setParams(
        {
            "limits/gap": gap,
            "limits/time": max(deadline_s - time.monotonic(), 0.0),
            "numerics/feastol": MIP_FEASIBILITY,
            "misc/catchctrlc": False,
            "constraints/nonlinear/assumeconvex": True,
            "constraints/nonlinear/tightenlpfeastol": False,
            # Its local solver can pass the time limit by far, and tangents find solutions sooner.
            "nlp/disable": True,
        }
    )
    try:
        scip.optimize()
    except Exception:  # PySCIPOpt raises nothing narrower when its LP solver gives up.
        return MipResult(message=_FAILED)
    status, nodes = scip.getStatus(), scip.getNTotalNodes()
    if status == "infeasible":
        return MipResult(bound=math.inf, nodes=nodes)
    message = _TRUSTED.get(status, _FAILED)
    bound = scip.getDualbound()
    bound = bound if status in _TRUSTED and not scip.isInfinity(abs(bound)) else -math.inf
    if not scip.getNSols():
        return MipResult(bound=bound, nodes=nodes, message=message)
    best, value = scip.getBestSol(), scip.getPrimalbound()
    x = np.array([best[variable] for variable in variables])
    return MipResult(x, value, min(bound, value), nodes, message)


def _load(model: LinearModel, exponentials: Exponentials) -> tuple[Any, list[Any]]:
    from pyscipopt import Model, exp, quicksum

    scip = Model()
    scip.hideOutput()
    columns = zip(model.integer, model.lower, model.upper, model.cost, strict=True)
    variables = [
        scip.addVar(vtype="I" if whole else "C", lb=lower, ub=upper, obj=cost)
        for whole, lower, upper, cost in columns
    ]
    starts, indices, values = model.matrix.indptr, model.matrix.indices, model.matrix.data.tolist()
    for row, (lower, upper) in enumerate(zip(model.row_lower, model.row_upper, strict=True)):
        terms = (values[k] * variables[indices[k]] for k in range(starts[row], starts[row + 1]))
        scip.addCons(float(lower) <= (quicksum(terms) <= float(upper)))
    for above, exponent, shift in zip(
        *(part.ravel().tolist() for part in exponentials), strict=True
    ):
        scip.addCons(exp(variables[exponent] + shift) - variables[above] <= math.exp(shift))
    return scip, variables
