"""A user's function as a solver or as a metric."""

import reprlib
from collections.abc import Callable, Mapping
from copy import copy, deepcopy
from typing import Any

import numpy as np

from ...inputs.errors import InputError
from ..core import clock
from ..core.instance import BaseInstance
from ..core.problem import Problem, Solver
from ..core.progress import Progress
from ..core.solution import BaseSolution
from ..core.violation import Violation
from .solution import as_given

_MOST_ITEMS = 1000


def own_solver(
    problem: Problem, name: str, function: Callable[..., Any], options: Mapping[str, Any]
) -> Solver:
    """Wrap `function(instance, rng, **options)`, which returns a solution or None.

    It works on copies, so nothing that it does can reach the checker or a later task, and it
    claims nothing but its solution.
    """

    def run(instance: BaseInstance, progress: Progress) -> None:
        with clock.paused():
            private, arguments = copy(instance), deepcopy(dict(options))
        answer = function(private, progress.budget.rng, **arguments)
        with clock.paused():
            if _content(private) != _content(instance):
                raise RuntimeError("the solver changed its instance; work on a copy of an array")
            if answer is not None:
                solution = as_solution(problem, answer)
                progress.offer(problem.check(instance, solution), solution)
        if progress.budget.expired:
            progress.message = f"overran its time limit of {progress.budget.time_limit_s:g} s"

    return Solver(name, run)


def _content(instance: BaseInstance) -> list[Any]:
    values = instance.to_arrays().values()
    return [(v.shape, v.tobytes()) if isinstance(v, np.ndarray) else v for v in values]


def as_solution(problem: Problem, answer: Any) -> BaseSolution:
    # A typed solution is read again too, since it may have been built without validation.
    data = answer.model_dump(warnings=False) if isinstance(answer, BaseSolution) else answer
    try:
        return problem.solution.from_dict(data)
    except InputError as error:
        raise Violation("solution format", str(error)) from None


def own_metrics(
    problem: Problem,
    name: str,
    function: Callable[..., Any],
    instance: BaseInstance,
    solution: BaseSolution,
) -> dict[str, float]:
    """What `function(instance, solution)` returns: a number, or a dictionary of them.

    In place of a number may stand one for each item, such as a user: `rate[0]`, `rate[1]`, ...
    """
    answer = function(instance, as_given(solution))
    metrics = {}
    for key, value in (answer if isinstance(answer, Mapping) else {name: answer}).items():
        if not isinstance(key, str) or key in problem.metrics:
            raise ValueError(f"{key!r} is no text, or is a metric of {problem.name} itself")
        for item, number in _items(key, value).items():
            if np.ndim(number) or np.asarray(number).dtype.kind not in "biuf":
                raise TypeError(f"{item} must be a number, not {reprlib.repr(number)}")
            metrics[item] = float(number)
    return metrics


def _items(key: str, value: Any) -> dict[str, Any]:
    if not isinstance(value, Mapping) and not np.ndim(value):
        return {key: value}
    if len(value) > _MOST_ITEMS:
        raise ValueError(f"{key} has {len(value):,} items, and may have {_MOST_ITEMS:,}")
    items = value.items() if isinstance(value, Mapping) else enumerate(value)
    return {f"{key}[{item}]": number for item, number in items}
