"""What a user's problem consists of, as plain data that can be used without its code."""

import inspect
import json
import reprlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from ...inputs.errors import InputError, within
from ..core.instance import Quantity
from ..core.result import Sense
from ..problems import find_problem

Parts = Mapping[str, Any]
"""What a problem's file defines, by name."""

_FUNCTIONS = ("draw", "check", "model", "bound", "picture")
_VALUES = ("sense", "quantity", "variant_of")
_SENSES = {
    sense.value + ending: sense for sense in Sense for ending in ("", "imise", "imize", "imum")
}


class Signature(NamedTuple):
    """The arguments of a draw, after its streams."""

    names: tuple[str, ...] = ()
    required: tuple[str, ...] = ()
    defaults: Mapping[str, Any] = {}
    """Those that JSON can hold."""
    takes_any: bool = False


class Outline(NamedTuple):
    sense: Sense
    quantity: Quantity | None = None
    summary: str = ""
    functions: tuple[str, ...] = ()
    variant_of: str | None = None
    draw: Signature | None = None

    def to_json(self) -> dict[str, Any]:
        """Without the draw, of which a store needs only the instances."""
        return {key: value for key, value in self._asdict().items() if key != "draw"}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Outline":
        quantity = data["quantity"] and Quantity(*data["quantity"])
        functions = tuple(data["functions"])
        return cls(Sense(data["sense"]), quantity, data["summary"], functions, data["variant_of"])


def parts_of(source: Any) -> Parts:
    """Of a module, a class, a dictionary or any other object."""
    find = source.get if isinstance(source, Mapping) else lambda name: getattr(source, name, None)
    parts = {name: find(name) for name in (*_VALUES, *_FUNCTIONS)}
    parts["__doc__"] = getattr(source, "__dict__", {}).get("__doc__")
    return {name: part for name, part in parts.items() if part is not None}


def outline_of(parts: Parts) -> Outline:
    """Raises `InputError` for a part that is missing or mistaken."""
    functions = tuple(name for name in _FUNCTIONS if name in parts)
    for name in functions:
        if not callable(parts[name]):
            raise InputError(f"must be a function, not {reprlib.repr(parts[name])}", (name,))
    if "check" not in parts:
        raise InputError("needs a function check(instance, solution) that returns the objective")
    with within("variant_of"):
        base = find_problem(parts["variant_of"]) if "variant_of" in parts else None
    sense = _SENSES.get(str(parts.get("sense", base and base.sense)).lower())
    if sense is None:
        raise InputError('needs the line sense = "min" or sense = "max"')
    if base and sense is not base.sense:
        raise InputError(f"must be {base.sense.value!r}, as that of {base.name} is", ("sense",))
    with within("draw"):
        draw = signature_of(parts["draw"]) if "draw" in parts else None
    summary = str(parts.get("__doc__", "")).strip().partition("\n")[0]
    quantity = _quantity(parts["quantity"]) if "quantity" in parts else None
    return Outline(sense, quantity, summary, functions, base and base.name, draw)


def signature_of(draw: Callable[..., Any]) -> Signature:
    try:
        streams, *others = inspect.signature(draw).parameters.values()
    except (ValueError, TypeError):
        raise InputError("must be a function whose first argument is the streams") from None
    named = [p for p in others if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    defaults = {}
    for parameter in named:
        with suppress(TypeError, ValueError):
            defaults[parameter.name] = json.loads(json.dumps(parameter.default, allow_nan=False))
    return Signature(
        tuple(p.name for p in named),
        tuple(p.name for p in named if p.default is p.empty),
        defaults,
        any(p.kind is p.VAR_KEYWORD for p in (streams, *others)),
    )


def _quantity(given: Any) -> Quantity:
    texts = [given, ""] if isinstance(given, str) else given
    match texts:
        case [str(name), str(unit)] if name:
            return Quantity(name, unit)
    raise InputError('needs a name and a unit, as in ("least rate", "bit/s")', ("quantity",))
