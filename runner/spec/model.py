"""The keys of a job spec."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any

from pydantic import (
    BeforeValidator,
    Field,
    NonNegativeFloat,
    PositiveFloat,
    model_serializer,
    model_validator,
)

from ...inputs.errors import InputError
from ...inputs.parameters import Parameters
from ...solvers.core.budget import DEFAULT_GAP, DEFAULT_TIME_LIMIT_S
from .exhibits import FigureSpec, TableSpec

MAX_TASKS = 20_000_000
MAX_POINTS = 100_000


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [] if value is None else [value]


def _text(value: Any) -> Any:
    """`name: 2024` is a name, and in Python a path is one too."""
    if isinstance(value, float):
        raise InputError("reads as a number, in which 1.10 is 1.1; put it in quotes")
    return str(value) if isinstance(value, int) or hasattr(value, "__fspath__") else value


def _problem(value: Any) -> Any:
    """In Python it may also be a module, a class or a dictionary that has the parts."""
    is_data = isinstance(value, Mapping) and not any(map(callable, value.values()))
    if is_data or isinstance(value, list | tuple | bool | int | float) or value == "":
        raise InputError("needs the name of a built-in problem, or your own as file.py")
    return _text(value)


def _some_solvers(value: Any) -> Any:
    if not (entries := _listed(value)):
        raise InputError("needs at least one solver, such as exact")
    return entries


Text = Annotated[str, BeforeValidator(_text), Field(min_length=1)]
Section = Annotated[dict[Text, Any], BeforeValidator(lambda value: {} if value is None else value)]
Patterns = Annotated[list[Text], BeforeValidator(_listed)]
Count = Annotated[int, Field(ge=1, le=MAX_TASKS)]


class SolverEntry(Parameters):
    """A solver with settings of its own. Any further key is one of its options."""

    name: Any
    """A built-in solver, file.py:function or package.module:function."""
    label: Text | None = None
    """Its name in the results."""
    time_limit_s: PositiveFloat | None = None
    gap: NonNegativeFloat | None = None
    options: Section = Field(default_factory=dict)
    sweep: Section = Field(default_factory=dict)
    """Options to vary. Each combination runs as a solver of its own."""

    @model_validator(mode="before")
    @classmethod
    def _expand(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return {"name": data}
        if "name" not in data:
            raise InputError("needs the key name; file.py:function has no space after the colon")
        entry = {key: value for key, value in data.items() if key in cls.model_fields}
        loose = {key: value for key, value in data.items() if key not in cls.model_fields}
        options = entry.get("options") or {}
        return entry | {"options": loose | options} if isinstance(options, dict) else entry


class InstanceFiles(Parameters):
    """Ready-made instances."""

    file: Text
    """Wildcards are allowed."""
    stacked: bool = False
    """Whether each file holds many instances, along the first axis of its arrays."""

    @model_validator(mode="before")
    @classmethod
    def _expand(cls, data: Any) -> Any:
        return data if isinstance(data, Mapping) else {"file": data}

    @model_serializer(mode="wrap")
    def _shorten(self, dump: Callable[[Any], Any]) -> Any:
        return dump(self) if self.stacked else self.file


class Spec(Parameters):
    """A wavebound job."""

    name: Text | None = None
    """By default the name of the file."""
    description: Annotated[str, BeforeValidator(lambda value: str(value or ""))] = ""
    problem: Annotated[Any, BeforeValidator(_problem)] = None
    """A built-in problem or your own file.py. May be left out with `instances`."""
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 0
    scenario: Section = Field(default_factory=dict)
    """The problem's own parameters, or `draw: file.py:function` and the arguments of that."""
    cases: Section = Field(default_factory=dict)
    """Named sets of scenario parameters. The name is the swept value `case`."""
    sweep: Section = Field(default_factory=dict)
    """For each scenario parameter a list, or {from, to, step} with both ends included."""
    instances: Annotated[list[InstanceFiles], BeforeValidator(_listed)] = Field(
        default_factory=list
    )
    """Ready-made instance files in place of a scenario."""
    drops: Count = 1
    """Placements of the users, with their shadowing and demands."""
    samples: Count = 1
    """Fast-fading samples for each drop."""
    solvers: Annotated[list[SolverEntry], BeforeValidator(_some_solvers)] = Field(
        default_factory=lambda: [SolverEntry(name="exact")]
    )
    time_limit_s: PositiveFloat = DEFAULT_TIME_LIMIT_S
    """For each task."""
    gap: NonNegativeFloat = DEFAULT_GAP
    """(upper − lower)/|lower| at which a solver may stop."""
    absolute_gap: NonNegativeFloat = 0.0
    """upper − lower at which it may stop too, in the objective's unit."""
    certify: bool = False
    """Keep a certificate for each bound of `exact`, for `wavebound verify`."""
    files: Patterns = Field(default_factory=list)
    """Data that your code reads. It travels to a cluster, and an edit reruns its tasks."""
    metrics: Annotated[list[Any], BeforeValidator(_listed)] = Field(default_factory=list)
    """Functions of an instance and a solution, as file.py:function, that give further numbers."""
    figures: Annotated[list[FigureSpec], BeforeValidator(_listed)] = Field(default_factory=list)
    """What a run draws into STORE/figures."""
    tables: Annotated[list[TableSpec], BeforeValidator(_listed)] = Field(default_factory=list)
    """What a run tabulates there."""
    cpus_per_task: Annotated[int, Field(ge=1, le=1024)] = 1
    memory_mb: PositiveFloat | None = None
    """Reserved for each task; one that uses more is stopped."""
