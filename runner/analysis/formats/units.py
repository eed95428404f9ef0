"""The units in which numbers are shown: multiples of an SI unit, and decibels."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ....channel.arrays import Floats
from ....channel.units import to_db

_PREFIXES = {"f": -15, "p": -12, "n": -9, "µ": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9, "T": 12}
_TAKE_PREFIXES = ("W", "J", "bit/s", "bit", "s", "Hz")


@dataclass(frozen=True)
class Unit:
    name: str
    size: float = 1.0
    """In the SI unit. For decibels, the level of 0."""
    decibels: bool = False

    def convert(self, values: ArrayLike) -> Floats:
        """NaN for a power that has no level."""
        scaled = np.asarray(values, np.float64) / self.size
        return to_db(np.where(scaled > 0, scaled, np.nan)) if self.decibels else scaled

    def caption(self, quantity: str) -> str:
        return f"{quantity} ({self.name})" if self.name not in ("", quantity) else quantity


PER_CENT = Unit("%", 0.01)


def readable_unit(si_unit: str, typical: float) -> Unit:
    """The multiple in which a typical value lies between 1 and 1,000."""
    if si_unit not in _TAKE_PREFIXES or not 0 < typical < math.inf:
        return Unit(si_unit)
    fitting = [prefix for prefix, power in _PREFIXES.items() if 10.0**power <= typical]
    return multiples(si_unit)[(fitting or ["f"])[-1] + si_unit]


def usual_spelling(name: str) -> str:
    levels = {"dbm": "dBm", "dbw": "dBW"}
    return levels.get(name.lower(), "µ" + name[1:] if name[0] in "uμ" and len(name) == 2 else name)


def multiples(si_unit: str) -> dict[str, Unit]:
    prefixes = _PREFIXES if si_unit in _TAKE_PREFIXES else {"": 0}
    units = [Unit(prefix + si_unit, 10.0**power) for prefix, power in prefixes.items()]
    if si_unit == "m":
        units.append(Unit("km", 1e3))
    if si_unit == "W":
        units += [Unit("dBm", 1e-3, decibels=True), Unit("dBW", decibels=True)]
    return {unit.name: unit for unit in units}
