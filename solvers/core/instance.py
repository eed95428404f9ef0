"""The base of every instance type."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from ...inputs.errors import InputError, within
from ...inputs.units import unknown_key
from .fields import Sizes, frozen_copy


class Quantity(NamedTuple):
    """What an objective measures, and its SI unit."""

    name: str
    unit: str


@dataclass(frozen=True, eq=False, kw_only=True)
class BaseInstance(ABC):
    """Validated, immutable problem data. Subclasses declare their fields with `core.fields`.

    Arrays are C-contiguous, read-only, of full shape, and of 64-bit floats or integers. Fields
    are converted in order, so one that takes a number for all comes after one that has its axes.
    """

    problem: ClassVar[str]

    def __post_init__(self) -> None:
        sizes: Sizes = {}
        for field in fields(self):
            given = getattr(self, field.name)
            if given is not None or field.default is not None:
                with within(field.name):
                    converted = field.metadata["form"].convert(given, sizes)
                object.__setattr__(self, field.name, converted)

    @property
    @abstractmethod
    def quantity(self) -> Quantity:
        """What the objective of this instance measures."""

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Read the exchange format, raising `InputError` with the name of a mistaken field."""
        declared = {field.name: field for field in fields(cls)}
        given = {key: value for key, value in data.items() if key != "problem"}
        for key in given:
            if key not in declared:
                raise InputError(unknown_key(key, given[key], declared, "field", converts=False))
        given = {key: value for key, value in given.items() if value is not None}
        for name, field in declared.items():
            if name not in given and field.default is MISSING:
                raise InputError(f"is missing; every {cls.problem} instance needs it", (name,))
        return cls(**given)

    def to_arrays(self) -> dict[str, Any]:
        """The exchange format, with arrays left as arrays."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {"problem": self.problem} | {k: v for k, v in values.items() if v is not None}

    def to_dict(self) -> dict[str, Any]:
        """The exchange format, ready for JSON."""
        return {
            key: value.tolist() if isinstance(value, np.ndarray) else value
            for key, value in self.to_arrays().items()
        }

    def digest(self) -> str:
        """A name for the content. Fields at their defaults are left out, so new ones keep it."""
        defaults = {field.name: field.default for field in fields(self)}
        digest = hashlib.blake2b(digest_size=16)
        for key, value in sorted(self.to_arrays().items()):
            if isinstance(value, np.ndarray):
                digest.update(f"{key}{value.shape}".encode() + value.tobytes())
            elif value != defaults.get(key):
                digest.update(f"{key}={value!r};".encode())
        return digest.hexdigest()

    def __copy__(self) -> Self:
        """One that shares no memory with this one."""
        twin = object.__new__(type(self))
        for key, value in vars(self).items():
            vars(twin)[key] = frozen_copy(value) if isinstance(value, np.ndarray) else value
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, so that a copy's arrays are read-only too.
        return type(self).from_dict, (self.to_arrays(),)
