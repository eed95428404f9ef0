"""A user's problem as a `Problem`, which the rest of wavebound takes like any of its own."""

import functools
import math
import reprlib
from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ...inputs.errors import InputError, plain_name
from ..core import clock
from ..core.instance import BaseInstance, Quantity
from ..core.problem import Algorithm, Method, Problem
from ..core.scenario import BaseScenario
from ..core.tolerances import FEASIBILITY
from ..core.violation import Violation
from ..problems import find_problem
from .functions import as_solution
from .instance import VARIANT_OF, OwnInstance, base_of, is_own, short_name
from .outline import Outline, Parts
from .solution import OwnSolution, as_given
from .variant import inherited

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class OwnProblem(Problem):
    outline: Outline = field(kw_only=True)
    parts: Callable[[], Parts] = field(kw_only=True)
    """Loads the user's code. Nothing does so before one of their functions is called."""

    def quantity_of(self, instance: BaseInstance) -> Quantity:
        return self.outline.quantity or instance.quantity

    def instance_from(self, fields: Mapping[str, Any]) -> BaseInstance:
        """The fields may be those of a built-in instance, which its solvers can then still take."""
        named, base = fields.get("problem", self.name), self.outline.variant_of
        if is_own(named):
            if short_name(named) != short_name(self.name):
                raise InputError(f"is {named!r}, and must be {self.name!r}", ("problem",))
        elif base not in (None, named):
            raise InputError(f"is {named!r}, and {self.name} is a variant of {base}", ("problem",))
        else:
            base = named
        return OwnInstance(
            self.name, {**fields, VARIANT_OF: base} if base else fields, lambda: self
        )

    def adopted(self, instance: BaseInstance) -> BaseInstance:
        return self.instance_from(instance.to_arrays())

    def method(self, name: str) -> Method:
        if plain_name(name) == "exact" and not self.methods:
            raise InputError(
                f"{self.name} has no function model, and so no solver exact; give it one, or list "
                "your own solvers"
            )
        return super().method(name)


def own_problem(name: str, outline: Outline, load: Callable[[], Parts]) -> OwnProblem:
    user = _Functions(name, outline, functools.cache(load))
    base = user.base
    methods = (
        {each.name: inherited(each, base, user.check) for each in base.methods} if base else {}
    )
    if "model" in outline.functions:
        methods["exact"] = Method("exact", "Its model, in a MIP solver", user.modelled)
    problem = OwnProblem(
        name=name,
        summary=outline.summary or "A problem of your own",
        sense=outline.sense,
        instance=OwnInstance,
        solution=OwnSolution,
        scenario=base.scenario if base else BaseScenario,
        check=user.check,
        picture=user.picture,
        methods=tuple(methods.values()),
        examples=(),
        bound=user.bound if "bound" in outline.functions else None,
        outline=outline,
        parts=user.parts,
    )
    return problem if base is None else _with_parts_of(base, problem)


def _with_parts_of(base: Problem, variant: OwnProblem) -> OwnProblem:
    """What a built-in problem measures, draws and verifies, it does for its variants too."""

    def of_solution(part: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
        return lambda instance, given: part(base_of(instance), base.solution.from_dict(given))

    def of_stored(part: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
        return lambda instance, solution: of_solution(part)(instance, solution.to_dict())

    verifier, picture = base.verifier, base.instance_picture
    return replace(
        variant,
        measure=base.measure and of_stored(base.measure),
        metrics=base.metrics,
        optional_metrics=tuple(
            replace(metric, measure=of_solution(metric.measure)) for metric in base.optional_metrics
        ),
        instance_picture=picture and (lambda figure, own: picture(figure, base_of(own))),
        verifier=verifier and (lambda instance: verifier(base_of(instance))),
    )


class _Functions:
    """Calls the user's functions, each on a copy of the instance, and vets what they return."""

    def __init__(self, name: str, outline: Outline, parts: Callable[[], Parts]) -> None:
        self._name, self._outline, self.parts = name, outline, parts
        self.base = find_problem(outline.variant_of) if outline.variant_of else None

    def check(self, instance: BaseInstance, solution: OwnSolution) -> float:
        if self.base is None:
            return self._objective(self._call("check", instance, as_given(solution)))
        typed = as_solution(self.base, solution.to_dict())
        objective = self.base.check(base_of(instance), typed)
        answer = self._call("check", instance, as_given(solution))
        if answer is not None and not math.isclose(
            self._objective(answer), objective, rel_tol=FEASIBILITY
        ):
            raise ValueError(
                f"check returns {answer}, but a variant keeps the objective of {self.base.name}, "
                f"here {objective}; return nothing, or leave out variant_of"
            )
        return objective

    def bound(self, instance: BaseInstance) -> float:
        answer = self._call("bound", instance)
        if answer is None:
            return -self._outline.sense.sign * math.inf
        if math.isnan(bound := _as_number("bound", answer)):
            raise ValueError("bound returns NaN; where there is no bound, return None")
        return bound

    def picture(self, figure: "Figure", instance: BaseInstance, solution: OwnSolution) -> None:
        if "picture" in self._outline.functions:
            self.parts()["picture"](figure, copy(instance), as_given(solution))
        elif self.base:
            self.base.picture(figure, base_of(instance), as_solution(self.base, solution.to_dict()))
        else:
            from .picture import draw

            draw(figure, as_given(solution))

    def modelled(self) -> Algorithm:
        from .model import Options, solve

        def model(instance: BaseInstance) -> Any:
            return self.parts()["model"](copy(instance))

        return Algorithm(functools.partial(solve, model, self.check), Options, complete=True)

    def _call(self, function: str, instance: BaseInstance, *arguments: Any) -> Any:
        with clock.paused(f"the {function} of {self._name}"):
            return self.parts()[function](copy(instance), *arguments)

    def _objective(self, answer: Any) -> float:
        if not math.isfinite(objective := _as_number("check", answer)):
            raise Violation("objective", f"{objective} is not a finite number")
        return objective


def _as_number(function: str, answer: Any) -> float:
    if isinstance(answer, int | float | np.number | np.ndarray):
        values = np.asarray(answer)
        if values.size == 1 and values.dtype.kind in "iuf":
            return float(values.item())
    cure = "; return the objective, or raise Violation" * (function == "check")
    raise TypeError(f"{function} returns {reprlib.repr(answer)}, which is no real number{cure}")
