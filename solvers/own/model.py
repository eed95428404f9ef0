"""`exact` for a user's problem: their MathOpt model in a MIP solver, held against their checker."""

import math
from collections.abc import Callable
from typing import Any

from ortools.math_opt.python import mathopt

from ...inputs.errors import InputError
from ...inputs.parameters import Parameters
from ..core.instance import BaseInstance
from ..core.progress import Progress
from ..core.result import Sense, Trust
from ..core.tolerances import FEASIBILITY
from ..core.violation import Violation
from ..engines.mip import Backend
from .mip import Answer, minimise
from .solution import OwnSolution
from .variant import Check


class Options(Parameters):
    backend: Backend | None = None
    """highs, scip or cp_sat. By default highs for a linear model, and else scip."""


def solve(
    build: Callable[[BaseInstance], Any],
    check: Check,
    instance: BaseInstance,
    progress: Progress,
    options: Options,
) -> None:
    with progress.phase("model"):
        model, to_solution = _vetted(build(instance), progress.sense)
    answer = minimise(model.export_model(), progress.budget, options.backend)
    progress.count("milp_nodes", answer.nodes)
    progress.message, bound = answer.message, progress.sense.sign * answer.bound
    if answer.x is not None:
        values = dict(
            zip(sorted(model.variables(), key=lambda v: v.id), answer.x.tolist(), strict=True)
        )
        objective, solution = _judged(check, instance, to_solution(values))
        bound = _bound_beside(objective, answer, progress.sense.sign)
        progress.offer(objective, solution)
    if answer.bound > -math.inf:
        progress.prove(bound)
        progress.trust = Trust.MIP


def _vetted(built: Any, sense: Sense) -> tuple[mathopt.Model, Callable[..., Any]]:
    match built:
        case [mathopt.Model() as model, to_solution] if callable(to_solution):
            if model.objective.is_maximize != (sense is Sense.MAXIMISE):
                verb = "maximize" if sense is Sense.MAXIMISE else "minimize"
                raise ValueError(f"the sense is {sense.value!r}, so the model must {verb}")
            return model, to_solution
    raise TypeError("model must return a mathopt.Model and a function to_solution(values)")


def _judged(check: Check, instance: BaseInstance, given: Any) -> tuple[float, OwnSolution]:
    try:
        solution = OwnSolution.from_dict(given)
    except InputError as error:
        raise Violation("solution format", f"to_solution: {error}") from None
    try:
        return check(instance, solution), solution
    except Violation as violation:
        raise Violation(
            violation.constraint,
            f"{violation.detail}; the model's solution fails check, so the model lacks a "
            f"constraint, or check lacks a relative slack of {FEASIBILITY:g}",
        ) from None


def _bound_beside(objective: float, answer: Answer, sign: float) -> float:
    """The model's bound, once check is known to agree with the model.

    Check may find a solution better than the model does, whose helping variables need not be tight
    before the end. It may not find it worse, nor better than the bound.
    """
    key = sign * objective
    if not answer.bound - answer.resolution <= key <= answer.value + answer.resolution:
        raise Violation(
            "objective",
            f"the model values its solution at {sign * answer.value:.10g}, and check at "
            f"{objective:.10g}; they must compute the same",
        )
    return objective if key <= answer.bound + answer.resolution else sign * answer.bound
