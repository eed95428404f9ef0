"""Values with units, as engineers write them. The end of a key's name says which unit it is in."""

import difflib
import math
import re
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from .errors import InputError, unknown_name, within


class Unit(NamedTuple):
    size: Decimal
    """In the first unit of its kind. For decibels, the level of 0."""
    decibels: bool = False


class Quantity(NamedTuple):
    number: Decimal
    unit: str


_PREFIXES = {
    "f": -15,
    "p": -12,
    "n": -9,
    "u": -6,
    "m": -3,
    "c": -2,
    "k": 3,
    "M": 6,
    "G": 9,
    "T": 12,
}
_WITH_UNIT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*([^\W\d_][\w/]*)\s*")
_SPELLINGS = str.maketrans({"µ": "u", "μ": "u", "−": "-"})


def _multiples(names: str, prefixes: str = "", size: int | Decimal = 1) -> dict[str, Unit]:
    return {
        prefix + name: Unit(size * Decimal(10) ** _PREFIXES.get(prefix, 0))
        for name in names.split()
        for prefix in ("", *prefixes)
    }


_POWER = _multiples("W", "fpnumk") | {
    "dBm": Unit(Decimal("1e-3"), True),
    "dBW": Unit(Decimal(1), True),
}
_DENSITY = {f"{name}/Hz": unit for name, unit in _POWER.items()}
_TIME = (
    _multiples("s", "num")
    | _multiples("sec")
    | _multiples("min", size=60)
    | _multiples("h", size=3600)
)
_BYTES = _multiples("B", "kMGT", 8) | {
    f"{p}iB": Unit(8 * Decimal(1024) ** n) for n, p in enumerate("KMGT", 1)
}

_KEY_UNITS: dict[str, tuple[str, dict[str, Unit]]] = {
    "_dbm_hz": ("dBm/Hz", _DENSITY),
    "_bps_hz": ("bit/s/Hz", _multiples("bit/s/Hz bits/s/Hz b/s/Hz bps/Hz")),
    "_w": ("W", _POWER),
    "_dbm": ("dBm", _POWER),
    "_db": ("dB", {"dB": Unit(Decimal(1), True), "dBi": Unit(Decimal(1), True)}),
    "_hz": ("Hz", _multiples("Hz", "kMGT")),
    "_s": ("s", _TIME),
    "_m": ("m", _multiples("m", "mck")),
    "_bits": ("bit", _multiples("bit bits b", "kMG") | _multiples("byte bytes", "kMG", 8) | _BYTES),
    "_bps": ("bit/s", _multiples("bit/s bits/s b/s bps", "kMG") | _multiples("B/s", "kMG", 8)),
    "_mb": ("MB", _BYTES),
    "_slots": ("slots", _multiples("slots slot")),
}
"""By the end of a key: its unit, and all that convert to it. Longer ends come first."""


def unit_of(key: str) -> str | None:
    """The unit of a plain number under a key, which may be dotted."""
    return (_kind(key) or (None,))[0]


def without_unit(key: str) -> str:
    return key.removesuffix(next((end for end in _KEY_UNITS if key.endswith(end)), ""))


def as_quantity(value: Any) -> Quantity | None:
    """The parts of a text such as `15 kHz`."""
    if not isinstance(value, str) or not (
        found := _WITH_UNIT.fullmatch(value.translate(_SPELLINGS))
    ):
        return None
    return None if re.fullmatch(r"[eE]\d+", found[2]) else Quantity(Decimal(found[1]), found[2])


def in_unit_of(key: str, value: Any) -> Any:
    """`value` with each quantity in it as a plain number in the key's unit.

    Multiples are converted in decimal, so `0.5 ms` is the very number that `0.0005` is.
    """
    if (kind := _kind(key)) is None:
        return value
    if isinstance(value, list | tuple):
        return [_at(key, index, item) for index, item in enumerate(value)]
    if isinstance(value, Mapping):
        return {name: _at(key, name, item) for name, item in value.items()}
    if (quantity := as_quantity(value)) is None:
        return value
    name, units = kind
    if (given := _find(quantity.unit, units)) is None:
        usual = ", ".join([*{unit: name for name, unit in reversed(units.items())}.values()][::-1])
        raise InputError(f"{value!r} does not convert to {name}; the units are {usual}")
    number = _converted(quantity.number, given, units[name])
    if not math.isfinite(number):
        raise InputError(f"{value!r} is no finite number of {name}")
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def is_level(unit: str) -> bool:
    return unit.lower().startswith("db")


def unknown_key(
    key: object, value: Any, valid: Collection[str], kind: str = "key", *, converts: bool = True
) -> str:
    """As `unknown_name`, with a hint that keeps the unit which the user had in mind.

    Where values cannot have units, as in an instance's file, `converts` is false.
    """
    for candidate in valid:
        if ending := next((end for end in _KEY_UNITS if candidate.endswith(end)), None):
            stem, (_, units) = candidate.removesuffix(ending), _KEY_UNITS[ending]
            written = str(key).removeprefix(f"{stem}_").replace("_", "/")
            if str(key).startswith(stem) and (name := _spelt(written, units)):
                number = f"{value:g}" if type(value) in (int, float) else "NUMBER"
                cure = f"write `{candidate}: {number} {name}`"
                if not converts:
                    cure = (
                        f"convert it from {name} to {unit_of(candidate)}, and call it {candidate!r}"
                    )
                return f"unknown {kind} {key!r}; {cure}"
    hint = unknown_name(kind, key, valid)
    for nearest in difflib.get_close_matches(str(key).lower(), valid, n=1):
        if unit := unit_of(nearest):
            return f"{hint} A number without a unit is in {unit} there"
    return hint


def _kind(key: str) -> tuple[str, dict[str, Unit]] | None:
    parts = reversed(key.split("."))
    return next((kind for p in parts for end, kind in _KEY_UNITS.items() if p.endswith(end)), None)


def _at(key: str, place: str | int, value: Any) -> Any:
    with within(place):
        return in_unit_of(key, value)


def _spelt(written: str, units: Collection[str]) -> str | None:
    """The unit that is meant. Case is free, as long as it cannot turn mega into milli."""
    if written in units:
        return written
    names = [name for name in units if name.lower() == written.lower()]
    if len(names) == 1 and (
        written.islower() or written[0] not in "mM" or written[0] == names[0][0]
    ):
        return names[0]
    return None


def _find(written: str, units: Mapping[str, Unit]) -> Unit | None:
    return units.get(_spelt(written, units) or "")


def _converted(number: Decimal, given: Unit, wanted: Unit) -> float:
    ratio = given.size / wanted.size
    if given.decibels:
        level = number + 10 * ratio.log10()
        if wanted.decibels:
            return float(level)
        return float(10 ** (level / 10)) if abs(level) < 3000 else math.nan
    if wanted.decibels:
        return float(10 * (number * ratio).log10()) if number > 0 else math.nan
    return float(number * ratio)
