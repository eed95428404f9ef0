"""The instance of a user's problem: numbers and arrays, under the names that their draw gave."""

import hashlib
import reprlib
from collections.abc import Callable, Mapping
from dataclasses import FrozenInstanceError, fields
from pathlib import PurePath
from typing import Any, NoReturn, Self

import numpy as np

from ...inputs.errors import InputError, unknown_name, within
from ..core.instance import BaseInstance, Quantity
from ..core.problem import Problem
from ..problems import find_problem
from .values import as_field, as_json

VARIANT_OF = "variant_of"
"""The field that names a built-in problem, of which the instance then has all fields too."""


def is_own(problem: object) -> bool:
    """Whether a problem's name is that of a user's code."""
    return isinstance(problem, str) and (":" in problem or problem.endswith(".py"))


def short_name(problem: str) -> str:
    """Without the folders that lead to its file."""
    return PurePath(problem).name


class OwnInstance(BaseInstance):
    """Its fields are attributes. A variant's also has those of its built-in instance."""

    __slots__ = ("_base", "_find", "problem")
    _base: BaseInstance | None
    _find: Callable[[], Problem] | None

    def __init__(
        self, problem: str, given: Mapping[str, Any], find: Callable[[], Problem] | None = None
    ) -> None:
        """`find` gives the problem, for an instance that has to be solved or drawn by itself."""
        base = _base_from(given) if VARIANT_OF in given else None
        known = {} if base is None else base.to_arrays() | {VARIANT_OF: base.problem}
        for name, value in {**given, **known}.items():
            if name != "problem" and value is not None:
                with within(str(name)):
                    _require_free(name)
                    vars(self)[name] = value if name in known else as_field(value)
        for name, value in (("problem", problem), ("_base", base), ("_find", find)):
            object.__setattr__(self, name, value)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        return cls(data["problem"], data)

    @property
    def quantity(self) -> Quantity:
        return Quantity("objective", "") if self._base is None else self._base.quantity

    def to_arrays(self) -> dict[str, Any]:
        return {"problem": self.problem} | vars(self)

    def to_dict(self) -> dict[str, Any]:
        return as_json(self.to_arrays())

    def digest(self) -> str:
        digest = hashlib.blake2b(digest_size=16)
        for name, value in sorted(vars(self).items()):
            values = np.asarray(value)
            digest.update(f"{name}:{values.dtype.kind}{values.shape}".encode() + values.tobytes())
        return digest.hexdigest()

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and hasattr(self._base, name):
            return getattr(self._base, name)
        raise AttributeError(unknown_name("field of the instance", name, vars(self)))

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise FrozenInstanceError(f"cannot assign to {name!r}; an instance cannot be changed")

    def __copy__(self) -> Self:
        """One that shares no memory with this one, and does not know where its problem is."""
        return self.from_dict(self.to_arrays())

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={reprlib.repr(value)}" for name, value in vars(self).items())
        return f"<instance of {self.problem}: {shown}>"


def base_of(instance: BaseInstance) -> BaseInstance | None:
    """The built-in instance in it, which may be itself."""
    return instance._base if isinstance(instance, OwnInstance) else instance


def problem_of(instance: BaseInstance) -> Problem:
    """Inside a variant's own code, which gets bare instances, it is the built-in problem."""
    if isinstance(instance, OwnInstance) and instance._find:
        return instance._find()
    if (base := base_of(instance)) is None:
        raise InputError(
            f"{instance.problem} is not a built-in problem; import it, and give it as problem="
        )
    return find_problem(base.problem)


def _base_from(given: Mapping[str, Any]) -> BaseInstance:
    with within(VARIANT_OF):
        kind = find_problem(given[VARIANT_OF]).instance
    return kind.from_dict({f.name: given[f.name] for f in fields(kind) if f.name in given})


def _require_free(name: Any) -> None:
    if not isinstance(name, str) or not name.isidentifier() or name.startswith("_"):
        raise InputError("is no name for a field, which is letters, digits and underscores")
    if hasattr(OwnInstance, name):
        raise InputError("is a name that every instance has; call the field something else")
