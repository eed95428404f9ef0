"""Runs a solver and turns what it claims into a checked result."""

import functools
import math
import traceback

from .budget import Budget
from .instance import BaseInstance
from .problem import Declined, Problem, Solver
from .progress import Progress
from .result import Certificate, Result, Sense, Status, Trust, relative_gap
from .solution import BaseSolution
from .tolerances import FEASIBILITY, ROUNDING, SMALLEST_GAP, leeway
from .violation import Violation


def run_solver(
    problem: Problem,
    solver: Solver,
    instance: BaseInstance,
    budget: Budget,
    *,
    certify: bool = False,
) -> Result:
    """Solve and check. A solver that fails in any way loses its claims, bounds included."""
    progress = progress_on(problem, instance, budget, certify=certify)
    seconds = None
    try:
        solver.run(instance, progress)
        if problem.bound:
            _add_own_bound(problem.bound(instance), progress)
        certificate = _certificate(problem, progress) if certify else None
        seconds = budget.elapsed_s
        if solver.complete and not progress.done:
            progress.message = progress.message or _why_open(progress)
        shortfall = _shortfall(certificate) if certificate and not certificate.complete else None
        remarks = filter(None, [progress.message, shortfall, progress.trust])
        progress.message = "; ".join(remarks) or None
        return _verdict(problem, solver, instance, progress, seconds, certificate)
    except (Exception, SystemExit) as error:
        seconds = budget.elapsed_s if seconds is None else seconds
        return failure(problem.name, solver.name, error, seconds)


def progress_on(
    problem: Problem, instance: BaseInstance, budget: Budget, *, certify: bool = False
) -> Progress:
    accepts = functools.partial(_accepts, problem, instance)
    return Progress(budget, problem.sense, accepts, certify=certify)


def failure(problem: str, solver: str, error: BaseException, seconds: float = 0.0) -> Result:
    """The result of a solver that broke a constraint, declined, or raised."""
    if isinstance(error, Violation):
        return Result(problem, solver, Status.INVALID, seconds, message=str(error))
    if isinstance(error, Declined):
        return Result(problem, solver, Status.ERROR, seconds, message=f"{solver} declines: {error}")
    message = "".join(traceback.format_exception_only(error)).strip()
    trace = "".join(traceback.format_exception(error))
    return Result(problem, solver, Status.ERROR, seconds, message=message, traceback=trace)


def _accepts(
    problem: Problem, instance: BaseInstance, value: float, solution: BaseSolution
) -> bool:
    try:
        objective = problem.check(instance, solution)
    except Violation:
        return False
    return problem.sense.sign * (objective - value) <= FEASIBILITY * abs(value)


def _add_own_bound(bound: float, progress: Progress) -> None:
    if progress.sense.sign * (bound - progress.bound) > 0:
        progress.prove(bound)
        progress.trust = Trust.OWN


def _why_open(progress: Progress) -> str:
    """The reason why a complete search has ended, before its time, with its gap open."""
    if progress.improves(progress.doubted):
        return (
            f"a solution of value {progress.doubted:.10g} lies within a rounding error of the "
            "checker's tolerance, so it can be neither given nor ruled out"
        )
    return "stopped where rounding errors are as large as the gap that is left"


def _certificate(problem: Problem, progress: Progress) -> Certificate:
    """If it proves less than the solver did, but still closes the gap, its bound is the one."""
    certificate = progress.proof.certificate(problem.name, progress.bound)
    if certificate.complete or not progress.closes(certificate.bound):
        return certificate
    progress.bound = certificate.bound
    return certificate._replace(complete=True)


def _shortfall(certificate: Certificate) -> str:
    proven = f"only {certificate.bound:.10g}" if math.isfinite(certificate.bound) else "nothing"
    return f"a part of the search cannot be certified, so the certificate proves {proven}"


def _verdict(
    problem: Problem,
    solver: Solver,
    instance: BaseInstance,
    progress: Progress,
    seconds: float,
    certificate: Certificate | None,
) -> Result:
    solution, bound, budget = progress.solution, progress.bound, progress.budget
    objective, metrics = None, {}
    if solution is not None:
        objective = progress.value = float(problem.check(instance, solution))
        bound = reconciled(progress, objective)
        metrics = problem.measure(instance, solution) if problem.measure else {}

    sides = (bound if math.isfinite(bound) else None, objective)
    lower, upper = sides if problem.sense is Sense.MINIMISE else reversed(sides)
    gap = relative_gap(lower, upper)
    if solution is None:
        status = Status.INFEASIBLE if progress.infeasible else Status.UNKNOWN
    elif (gap is not None and gap <= max(budget.gap, SMALLEST_GAP)) or (
        abs(progress.value - bound) <= budget.absolute_gap
    ):
        status = Status.OPTIMAL
    else:
        status = Status.FEASIBLE
    return Result(
        problem.name,
        solver.name,
        status,
        seconds,
        objective=objective,
        lower_bound=lower,
        upper_bound=upper,
        solution=solution,
        message=progress.message,
        counters=progress.counters,
        metrics=metrics,
        trace=tuple(progress.trace),
        certificate=certificate,
    )


def reconciled(progress: Progress, objective: float) -> float:
    """The bound, once it is known not to contradict a feasible solution's objective."""
    if not math.isfinite(objective):
        raise Violation("objective", f"{objective} is not a finite number")
    bound = progress.bound
    excess = progress.sense.sign * (bound - objective)
    if excess > leeway(objective):
        detail = f"the claimed {bound} excludes a solution of value {objective}"
        raise Violation("bound", "; ".join(filter(None, [detail, progress.trust])))
    return objective if excess >= -ROUNDING * abs(objective) else bound
