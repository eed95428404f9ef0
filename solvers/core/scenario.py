"""The base of every scenario, and the quantities that scenarios draw for each user."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Discriminator, Field, NonNegativeFloat, Tag, model_validator

from ...channel.arrays import Floats
from ...channel.streams import Streams
from ...inputs.errors import InputError
from ...inputs.limits import MAX_AXIS_LENGTH
from ...inputs.parameters import Parameters
from .instance import BaseInstance

Size = Annotated[int, Field(ge=1, le=MAX_AXIS_LENGTH)]
"""A number of users, subcarriers, slots or links."""


class BaseScenario(Parameters):
    """A distribution of instances. Every parameter has a default, its paper's where it has one."""

    version: ClassVar[int] = 1
    """Part of each instance's name. Raise it when the same parameters draw other instances."""

    @abstractmethod
    def draw(self, streams: Streams) -> BaseInstance:
        """The instance that belongs to these streams."""


class Uniform(Parameters):
    """A value drawn for each user, uniform between two ends."""

    uniform: tuple[NonNegativeFloat, NonNegativeFloat]

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.uniform[0] > self.uniform[1]:
            raise InputError("needs the lower end first", ("uniform",))
        return self


def _form(value: Any) -> str:
    if isinstance(value, Mapping | Uniform):
        return "drawn"
    return "each" if isinstance(value, list | tuple | np.ndarray) else "all"


PerUser = Annotated[
    Annotated[NonNegativeFloat, Tag("all")]
    | Annotated[tuple[NonNegativeFloat, ...], Tag("each")]
    | Annotated[Uniform, Tag("drawn")],
    Discriminator(_form),
]
"""One number for all, a list with one for each, or `{uniform: [low, high]}`."""


def check_per_user(name: str, value: PerUser | None, users: int) -> None:
    """Refuse a list of the wrong length, when the spec is read and not when it runs."""
    if isinstance(value, tuple) and len(value) != users:
        raise InputError(f"needs one number or a list of {users}, not {len(value)}", (name,))


def draw_per_user(name: str, value: PerUser, users: int, streams: Streams) -> Floats:
    """The users' values in this drop. A sweep of the ends moves the same draws along with them."""
    if isinstance(value, Uniform):
        return streams.per_drop(name).uniform(*value.uniform, size=users)
    return np.full(users, value, dtype=np.float64)


def check_not_both(scenario: BaseScenario, name: str, other: str = "demand_ratio") -> None:
    """Refuse a parameter beside one that replaces it. A default passes, as in a full dump."""
    given = {key for key, value in scenario if value != type(scenario).model_fields[key].default}
    if {name, other} <= given:
        raise InputError(f"has no effect beside {other}; give one of the two", (name,))


def sum_of_best(values: Floats, count: float) -> Floats:
    """Of the `count` largest values along the last axis, the last of them in part."""
    weights = np.clip(count - np.arange(values.shape[-1]), 0.0, 1.0)
    return -np.sort(-values) @ weights
