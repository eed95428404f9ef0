"""An instance from users' draws, which must give the same whenever they get the same streams."""

import reprlib
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np

from ...channel.streams import Streams
from ...inputs.errors import InputError, in_file
from ..core import clock
from ..core.instance import BaseInstance
from ..core.problem import Problem


class Unrepeatable(InputError):
    """Solvers would be compared on different instances, under one name."""


class Call(NamedTuple):
    name: str
    draw: Callable[..., Any]
    arguments: Mapping[str, Any]


def draw_instance(
    problem: Problem, calls: Sequence[Call], streams: Streams, start: BaseInstance | None = None
) -> BaseInstance:
    """Each call adds its fields to those so far, which may `start` as a built-in scenario's."""
    name = " and ".join(call.name for call in calls)

    def once() -> BaseInstance:
        fields = {} if start is None else start.to_arrays()
        for call in calls:
            with clock.paused(call.name):
                fields |= _fields(call.name, call.draw(streams, **deepcopy(dict(call.arguments))))
        with in_file(f"what {name or problem.name} returns"):
            return problem.instance_from(fields)

    instance = once()
    if calls:
        require_same(instance, once(), name)
    return instance


def require_same(first: BaseInstance, second: BaseInstance, name: str) -> None:
    ones, others = first.to_arrays(), second.to_arrays()
    for field in ones | others:
        if not np.array_equal(ones.get(field, ()), others.get(field, ())):
            raise Unrepeatable(
                f"{name} does not repeat: with the same streams, {field} comes out differently. "
                'Take all randomness from streams.per_drop("name") or streams.per_sample("name")'
            )


def _fields(name: str, answer: Any) -> Mapping[str, Any]:
    if isinstance(answer, BaseInstance):
        return answer.to_arrays()
    if not isinstance(answer, Mapping):
        raise InputError(f"{name} must return a dictionary of fields, not {reprlib.repr(answer)}")
    return answer
