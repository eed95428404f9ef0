"""The methods of a built-in problem, for a variant that only adds constraints to it.

The built-in problem is then a relaxation. So its bounds, its certificates and its proofs that there
is no solution all hold for the variant, and its solutions count where the variant accepts them.
"""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..core import clock
from ..core.instance import BaseInstance
from ..core.judge import progress_on, reconciled
from ..core.problem import Algorithm, Method, Problem
from ..core.progress import Progress
from ..core.violation import Violation
from .instance import base_of
from .solution import OwnSolution

Check = Callable[[BaseInstance, OwnSolution], float]


def inherited(method: Method, base: Problem, check: Check) -> Method:
    def load() -> Algorithm:
        algorithm = method.load()
        return Algorithm(functools.partial(_solve, algorithm, base, check), algorithm.options)

    return replace(method, summary=f"That of {base.name}: {method.summary}", load=load)


def _solve(
    algorithm: Algorithm,
    base: Problem,
    check: Check,
    instance: BaseInstance,
    progress: Progress,
    options: Any,
) -> None:
    relaxed = base_of(instance)
    assert relaxed is not None
    found = progress_on(base, relaxed, progress.budget)
    found.proof, found.counters = progress.proof, progress.counters
    algorithm.solve(relaxed, found, options)
    progress.message = found.message
    if found.solution is None:
        progress.prove(found.bound)
        return
    with clock.paused():
        progress.prove(reconciled(found, base.check(relaxed, found.solution)))
        solution = OwnSolution.from_dict(found.solution)
        try:
            progress.offer(check(instance, solution), solution)
        except Violation as violation:
            progress.message = f"its solution of {base.name} is none of the variant ({violation})"
