"""A user's function as a solver."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from copy import copy, deepcopy
from typing import Any

from ...channel.inputs.errors import InputError
from . import clock
from .instance import BaseInstance
from .problem import Problem, Solver
from .progress import Progress
from .solution import BaseSolution, Violation


def own_solver(
    problem: Problem, name: str, function: Callable[..., Any], options: Mapping[str, Any]
) -> Solver:
    """Wrap `function(instance, rng, **options)`, which returns a solution or None.

    It works on copies, so nothing that it does can reach the checker or a later task, and it
    claims nothing but its solution.
    """

    def run(instance: BaseInstance, progress: Progress) -> None:
        with _off_the_clock():
            private, arguments = copy(instance), deepcopy(dict(options))
            digest = private.digest()
        answer = function(private, progress.budget.rng, **arguments)
        with _off_the_clock():
            if private.digest() != digest:
                raise RuntimeError("the solver changed its instance; work on a copy of an array")
            if answer is not None:
                solution = _as_solution(problem, answer)
                progress.offer(problem.check(instance, solution), solution)
        if progress.budget.expired:
            progress.message = f"overran its time limit of {progress.budget.time_limit_s:g} s"

    return Solver(name, run)


def _as_solution(problem: Problem, answer: Any) -> BaseSolution:
    # A typed solution is read again too, since it may have been built without validation.
    data = answer.model_dump(warnings=False) if isinstance(answer, BaseSolution) else answer
    try:
        return problem.solution.from_dict(data)
    except InputError as error:
        raise Violation("solution format", str(error)) from None


@contextmanager
def _off_the_clock() -> Iterator[None]:
    clock.pause()
    try:
        yield
    finally:
        clock.resume()
