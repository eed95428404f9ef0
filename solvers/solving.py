"""Solving, checking and verifying one instance, without Ray."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..channel.streams import Streams
from ..inputs.documents.json_text import parse_json
from ..inputs.errors import InputError, within
from .core.budget import DEFAULT_GAP, DEFAULT_TIME_LIMIT_S, Budget
from .core.cache import compile_lock
from .core.certificate import Refusal, proven_bound
from .core.instance import BaseInstance
from .core.judge import run_solver
from .core.problem import Problem, Solver
from .core.result import Certificate, Result
from .core.solution import BaseSolution
from .own.functions import own_solver
from .own.instance import OwnInstance, base_of, is_own, problem_of
from .own.outline import outline_of, parts_of
from .own.problem import OwnProblem, own_problem
from .own.solution import OwnSolution
from .problems import PROBLEM_NAMES, find_problem

_WARM_UP_LIMIT_S = 0.1


def as_instance(instance: BaseInstance | Mapping[str, Any]) -> BaseInstance:
    """The typed instance for a dictionary in the exchange format."""
    if isinstance(instance, BaseInstance):
        return instance
    if not isinstance(instance, Mapping) or "problem" not in instance:
        raise InputError(f"an instance needs the field 'problem': {', '.join(PROBLEM_NAMES)}")
    if is_own(instance["problem"]):
        return OwnInstance.from_dict(instance)
    with within("problem"):
        problem = find_problem(instance["problem"])
    return problem.instance.from_dict(instance)


def _posed(given: BaseInstance | Mapping[str, Any], source: Any) -> tuple[Problem, BaseInstance]:
    """The problem, which is the instance's own unless a user's is given, and its instance."""
    if source is None:
        problem = problem_of(instance := as_instance(given))
        return problem, instance if isinstance(problem, OwnProblem) else base_of(
            instance
        ) or instance
    with within("problem"):
        if isinstance(source, str):
            raise InputError("takes a module, a class or a dictionary; import your file")
        outline = outline_of(parts := parts_of(source))
    fields = given.to_arrays() if isinstance(given, BaseInstance) else given
    named = fields.get("problem", "")
    problem = own_problem(named if is_own(named) else "python:problem", outline, lambda: parts)
    return problem, problem.instance_from(fields)


def solve(
    instance: BaseInstance | Mapping[str, Any],
    solver: str | Callable[..., Any] = "exact",
    *,
    time_limit_s: float = DEFAULT_TIME_LIMIT_S,
    gap: float = DEFAULT_GAP,
    seed: int = 0,
    drop: int = 0,
    sample: int = 0,
    options: Mapping[str, Any] | None = None,
    certify: bool = False,
    absolute_gap: float = 0.0,
    problem: Any = None,
) -> Result:
    """Solve in this process, by a built-in solver or your own function, and check the answer.

    With the `seed`, `drop` and `sample` of a stored row, the solver gets that row's random numbers.
    With `certify`, the result has a `certificate` for `verify`.
    `problem` is one of your own, as a module, a class or a dictionary of its parts.
    """
    if not time_limit_s > 0:
        raise InputError(f"the time limit must be positive, not {time_limit_s}")
    for name, value in (("gap", gap), ("absolute gap", absolute_gap)):
        if not 0 <= value < math.inf:
            raise InputError(f"the {name} must be finite and not negative, not {value}")
    posed, instance = _posed(instance, problem)
    if callable(solver):
        ready = own_solver(posed, getattr(solver, "__name__", "own"), solver, options or {})
    else:
        ready = posed.solver(solver, options)
    if certify:
        posed.require_certificates(ready.name, ready.certifies)
    rng = solver_rng(Streams(seed, drop, sample))
    budget = Budget(time_limit_s, gap, rng, absolute_gap=absolute_gap)
    return run_solver(posed, ready, instance, budget, certify=certify)


def solver_rng(streams: Streams) -> np.random.Generator:
    return streams.per_sample("solver")


def check(
    instance: BaseInstance | Mapping[str, Any],
    solution: BaseSolution | Mapping[str, Any],
    *,
    problem: Any = None,
) -> float:
    """The objective of a feasible solution. Raises `Violation` for any other."""
    posed, instance = _posed(instance, problem)
    given = solution.to_dict() if isinstance(solution, OwnSolution) else solution
    return posed.check(instance, posed.solution.from_dict(given))


class Verdict(NamedTuple):
    """What a certificate proves of an instance."""

    bound: float | None
    """No solution is better. None if it is infeasible, or if nothing is proven."""
    infeasible: bool


def verify(
    instance: BaseInstance | Mapping[str, Any], certificate: Certificate | Mapping[str, Any] | str
) -> Verdict:
    """Repeat a proof from a certificate, its JSON or its dictionary, trusting none of it.

    Raises `InputError` if it is malformed, or does not fit the instance.
    """
    problem, instance = _posed(instance, None)
    if problem.verifier is None:
        raise InputError(f"{problem.name} has no certificates")
    given = certificate.json if isinstance(certificate, Certificate) else certificate
    document = parse_json(given) if isinstance(given, str) else given
    try:
        bound = proven_bound(problem.verifier(instance), problem.name, document)
    except Refusal as refusal:
        raise InputError(str(refusal)) from None
    return Verdict(bound if math.isfinite(bound) else None, problem.sense.sign * bound == math.inf)


def warm_up(problem: Problem, solver: Solver) -> None:
    """Compile or load a solver's kernels. Of several processes, one compiles and the rest wait."""
    for example in problem.examples:
        with compile_lock(problem.name):
            instance = problem.scenario.parse(example).draw(Streams(seed=0))
            budget = Budget(_WARM_UP_LIMIT_S, 0.0, np.random.default_rng(0))
            run_solver(problem, solver, instance, budget, certify=solver.certifies)
