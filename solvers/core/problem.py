"""What a problem tells the rest of wavebound about itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ...inputs.errors import InputError, match_name
from ...inputs.parameters import Parameters
from .certificate import Verifier
from .instance import BaseInstance, Quantity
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
class Algorithm:
    """`solve(instance, progress, options)`, which reports to `progress` and keeps no state."""

    solve: Callable[[Any, Progress, Any], None]
    options: type[Parameters] = NoOptions
    complete: bool = False
    """Whether, given the time, it closes any gap. It then owes a reason if it stops short."""


@dataclass(frozen=True)
class Method:
    """One of a problem's own solvers."""

    name: str
    summary: str
    load: Callable[[], Algorithm]
    """Imports it. The libraries behind solvers are slow to load, and most runs need few."""
    version: int = 1
    """Part of each task's name. Raise it when stored results should be computed again."""
    certifies: bool = False
    """Whether it records its proofs, for the problem's verifier."""


def method(
    name: str, summary: str, version: int = 1, *, certifies: bool = False
) -> Callable[[Callable[[], Algorithm]], Method]:
    """Declare a method by the function that loads it."""
    return lambda load: Method(name, summary, load, version, certifies)


@dataclass(frozen=True)
class Solver:
    """A function that is ready to run, with its options bound."""

    name: str
    run: Callable[[Any, Progress], None]
    complete: bool = False
    certifies: bool = False


@dataclass(frozen=True)
class Metric:
    """Numbers about a solution that are computed only where a spec's `metrics` name them."""

    name: str
    keys: tuple[str, ...]
    measure: Callable[[Any, Any], Mapping[str, Any]]
    """Of an instance and a feasible solution, as a user's metric is."""
    version: int = 1


@dataclass(frozen=True)
class Problem:
    """All parts of one problem. Where they are defined does not matter."""

    name: str
    summary: str
    sense: Sense
    instance: type[BaseInstance]
    solution: type[BaseSolution]
    scenario: type[BaseScenario]
    check: Callable[[Any, Any], float]
    """The objective of a solution, recomputed from the instance; raises `Violation`."""
    picture: Callable[["Figure", Any, Any], None]
    """Draws a feasible solution of an instance on the figure."""
    methods: tuple[Method, ...]
    examples: tuple[Mapping[str, Any], ...]
    """Parameters of tiny scenarios, solved before any timing so that the kernels are loaded."""
    measure: Callable[[Any, Any], Mapping[str, float]] | None = None
    """Further figures of a feasible solution, stored as the row's metrics."""
    metrics: tuple[str, ...] = ()
    """The names of those figures, of which less is always better."""
    optional_metrics: tuple[Metric, ...] = ()
    instance_picture: Callable[["Figure", Any], None] | None = None
    """Draws an instance without a solution."""
    without_slack: Callable[[Any, Any], float] | None = None
    """The objective that a feasible solution's discrete choices reach under the exact constraints.

    Bounds hold for that value, which a solution's own may pass by using the checker's slack. It is
    left out where all choices are discrete.
    """
    verifier: Callable[[Any], Verifier[Any]] | None = None
    """Of an instance: repeats the proofs of the methods that certify."""
    bound: Callable[[Any], float] | None = None
    """Of an instance: a user's relaxation, which counts for the answer of every solver."""

    def quantity_of(self, instance: BaseInstance) -> Quantity:
        return instance.quantity

    def instance_from(self, fields: Mapping[str, Any]) -> BaseInstance:
        """Its instance with these fields, among which `problem` may stand."""
        if (named := fields.get("problem", self.name)) != self.name:
            raise InputError(f"is {named!r}, and must be {self.name!r}", ("problem",))
        return self.instance.from_dict(fields)

    def adopted(self, instance: BaseInstance) -> BaseInstance:
        """An instance that was read without its problem, as one of this problem."""
        return (
            instance if instance.problem == self.name else self.instance_from(instance.to_arrays())
        )

    def require_certificates(self, solver: str, certifies: bool) -> None:
        if not certifies:
            others = " or ".join(method.name for method in self.methods if method.certifies)
            cure = f"use the solver {others}" if others else f"no solver of {self.name} does"
            raise InputError(f"{solver} gives no certificate; {cure}")

    def method(self, name: str) -> Method:
        methods = {method.name: method for method in self.methods}
        return methods[match_name(f"{self.name} solver", name, methods)]

    def options_type(self, name: str) -> type[Parameters]:
        return self.method(name).load().options

    def solver(self, name: str, options: Mapping[str, Any] | None = None) -> Solver:
        method = self.method(name)
        algorithm = method.load()
        parsed = algorithm.options.parse(options or {})

        def run(instance: BaseInstance, progress: Progress) -> None:
            algorithm.solve(instance, progress, parsed)

        return Solver(method.name, run, algorithm.complete, method.certifies)
