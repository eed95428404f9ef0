"""The solution of a user's problem: a dictionary of numbers and arrays."""

import reprlib
from collections.abc import Mapping
from typing import Any, NoReturn

from pydantic import ConfigDict, model_validator

from ...inputs.errors import InputError, unknown_name
from ..core.solution import BaseSolution
from ..core.violation import Violation
from .values import as_json, from_json


class _Missing(Violation, KeyError):
    """A checker that asks for a key which the solution lacks has found a fault of the solver's."""


class Record(dict[str, Any]):
    """A dictionary whose keys are attributes too, as the fields of a built-in solution are."""

    def __missing__(self, key: str) -> NoReturn:
        raise _Missing(
            "solution format", f"it lacks {key!r}, and has {', '.join(self) or 'no key'}"
        )

    def __getattr__(self, key: str) -> Any:
        if key not in self:
            raise AttributeError(unknown_name("key of the solution", key, self))
        return self[key]


class OwnSolution(BaseSolution):
    """It holds what JSON does, so the checker judges exactly what is stored."""

    model_config = ConfigDict(extra="allow")

    @model_validator(mode="before")
    @classmethod
    def _as_json(cls, data: Any) -> Any:
        if isinstance(data, BaseSolution):
            data = data.to_dict()
        if not isinstance(data, Mapping):
            raise InputError(f"must be a dictionary of numbers and arrays: {reprlib.repr(data)}")
        return as_json(data)

    def __getitem__(self, key: str) -> Any:
        return as_given(self)[key]


def as_given(solution: BaseSolution) -> Any:
    """What a user's function gets: a built-in solution as it is, or else a new `Record`."""
    if not isinstance(solution, OwnSolution):
        return solution
    fields = solution.model_extra or {}
    return Record({key: from_json(value, Record) for key, value in fields.items()})
