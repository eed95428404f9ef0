"""What a problem tells the rest of wavebound about itself."""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ...channel.inputs.errors import match_name
from ...channel.inputs.parameters import Parameters
from .instance import BaseInstance
from .progress import Progress
from .result import Sense
from .scenario import BaseScenario
from .solution import BaseSolution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class NoOptions(Parameters):
    """The options of a method that has none."""


class Declined(Exception):
    """A method does not take this instance: too large for it, or a variant it does not know."""


@dataclass(frozen=True)
class Method:
    """A built-in solver, in the module of its name in the problem's folder.

    That module has `solve(instance, progress, options)`, which reports to `progress` and keeps no
    state, and a class `Options` if there are any. It is imported on first use, since the libraries
    behind solvers are slow to load.
    """

    name: str
    summary: str
    version: int = 1
    """Part of each task's name. Raise it when stored results should be computed again."""


@dataclass(frozen=True)
class Solver:
    """A function that is ready to run, with its options bound."""

    name: str
    run: Callable[[Any, Progress], None]


@dataclass(frozen=True)
class Problem:
    """The parts of one problem. Its folder under `solvers` has its name."""

    name: str
    summary: str
    sense: Sense
    instance: type[BaseInstance]
    solution: type[BaseSolution]
    scenario: type[BaseScenario]
    check: Callable[[Any, Any], float]
    """The objective of a solution, recomputed from the instance; raises `Violation`."""
    methods: tuple[Method, ...]
    examples: tuple[Mapping[str, Any], ...]
    """Parameters of tiny scenarios, solved before any timing so that the kernels are loaded."""
    measure: Callable[[Any, Any], Mapping[str, float]] | None = None
    """Further figures of a feasible solution, stored as the row's metrics."""

    def method(self, name: str) -> Method:
        methods = {method.name: method for method in self.methods}
        return methods[match_name(f"{self.name} solver", name, methods)]

    def options_type(self, method: str) -> type[Parameters]:
        return getattr(self._module(self.method(method).name), "Options", NoOptions)

    def solver(self, method: str, options: Mapping[str, Any] | None = None) -> Solver:
        name = self.method(method).name
        solve = self._module(name).solve
        parsed = self.options_type(name).parse(options or {})
        return Solver(name, lambda instance, progress: solve(instance, progress, parsed))

    def draw_picture(
        self, figure: "Figure", instance: BaseInstance, solution: BaseSolution
    ) -> None:
        """Draw a feasible solution, by `draw` in the problem's module `picture`."""
        self._module("picture").draw(figure, instance, solution)

    def _module(self, name: str) -> Any:
        return importlib.import_module(f"..{self.name}.{name}", __package__)
