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
from .core.own import own_solver
from .core.problem import Problem, Solver
from .core.result import Certificate, Result
from .core.solution import BaseSolution
from .problems import PROBLEM_NAMES, find_problem

_WARM_UP_LIMIT_S = 0.1


def as_instance(instance: BaseInstance | Mapping[str, Any]) -> BaseInstance:
    """The typed instance for a dictionary in the exchange format."""
    if isinstance(instance, BaseInstance):
        return instance
    if not isinstance(instance, Mapping) or "problem" not in instance:
        raise InputError(f"an instance needs the field 'problem': {', '.join(PROBLEM_NAMES)}")
    with within("problem"):
        problem = find_problem(instance["problem"])
    return problem.instance.from_dict(instance)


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
) -> Result:
    """Solve in this process, by a built-in solver or your own function, and check the answer.

    With the `seed`, `drop` and `sample` of a stored row, the solver gets that row's random numbers.
    With `certify`, the result has a `certificate` for `verify`.
    """
    if not time_limit_s > 0:
        raise InputError(f"the time limit must be positive, not {time_limit_s}")
    if not 0 <= gap < math.inf:
        raise InputError(f"the gap must be finite and not negative, not {gap}")
    instance = as_instance(instance)
    problem = find_problem(instance.problem)
    if callable(solver):
        ready = own_solver(problem, getattr(solver, "__name__", "own"), solver, options or {})
    else:
        ready = problem.solver(solver, options)
    if certify and not ready.certifies:
        raise InputError(f"{ready.name} gives no certificate; use the solver exact")
    budget = Budget(time_limit_s, gap, solver_rng(Streams(seed, drop, sample)))
    return run_solver(problem, ready, instance, budget, certify=certify)


def solver_rng(streams: Streams) -> np.random.Generator:
    return streams.per_sample("solver")


def check(
    instance: BaseInstance | Mapping[str, Any], solution: BaseSolution | Mapping[str, Any]
) -> float:
    """The objective of a feasible solution. Raises `Violation` for any other."""
    instance = as_instance(instance)
    problem = find_problem(instance.problem)
    return problem.check(instance, problem.solution.from_dict(solution))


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
    instance = as_instance(instance)
    problem = find_problem(instance.problem)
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
    with compile_lock(problem.name):
        for example in problem.examples:
            instance = problem.scenario.parse(example).draw(Streams(seed=0))
            budget = Budget(_WARM_UP_LIMIT_S, 0.0, np.random.default_rng(0))
            run_solver(problem, solver, instance, budget, certify=solver.certifies)
