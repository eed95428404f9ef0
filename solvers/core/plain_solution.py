"""Stands in for `solution` where only NumPy is installed, as in a paper's supplement."""

import math
import types
from collections.abc import Mapping
from typing import Any, Self, TypeVar, get_args, get_origin, get_type_hints

_Item = TypeVar("_Item")

Items = tuple[_Item, ...]


class Part:
    """A piece of a solution, made of finite numbers of the declared types."""

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """Raises `ValueError` if it is malformed."""
        if not isinstance(data, Mapping):
            raise ValueError(f"a {cls.__name__} must be an object")
        part = cls()
        for name, kind in get_type_hints(cls).items():
            setattr(part, name, _read(name, kind, data.get(name)))
        return part


class BaseSolution(Part):
    """A well-formed answer. Only the problem's checker says whether it is feasible."""


def _read(name: str, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.UnionType):
        return None if value is None else _read(name, get_args(kind)[0], value)
    if get_origin(kind) is tuple and isinstance(value, list):
        return tuple(_read(name, get_args(kind)[0], item) for item in value)
    if get_origin(kind) is None and issubclass(kind, Part):
        return kind.from_dict(value)
    if kind in (int, float) and type(value) in (int, kind) and math.isfinite(value):
        return value
    raise ValueError(f"{name} is missing, or is not of its type")
