"""What all specs of measured data share: the file, its unit and its blanks."""

import logging
from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import ValidationInfo, model_validator

from ...inputs.arrays.array_file import is_array_file, list_variables
from ...inputs.arrays.variables import describe
from ...inputs.data_file import Folder, NamedFile, read_named_file
from ...inputs.errors import InputError, in_file, within
from ...inputs.parameters import later_key
from ...inputs.tables.table import TableLayout
from ...inputs.units import in_unit_of
from ..arrays import Floats
from ..units import dbm_to_w, from_db, to_db
from .recording import open_recording

TRANSMIT_POWER_WANTED = "`transmit_power_dbm`: the power that was sent in the measurement"
BLANKS_WANTED = (
    "specify `blanks`: a value in the file's unit, such as the receiver's floor, or zero_gain"
)
_log = logging.getLogger(__name__)


class Reading(NamedTuple):
    """What the user is told of a file."""

    what: str
    left_out: tuple[str, ...]
    warnings: list[str]


class Measurement(TableLayout):
    """Nothing that changes the meaning of the numbers has a default."""

    file: NamedFile
    """A .npy, .npz, .mat or CSV file."""
    variable: str | None = None
    """Needed if the file holds several. A dot leads into a struct. In CSV, a column's name."""
    index: tuple[str, ...] | None = None
    """For CSV with one value in each row: the names of the columns that say where it belongs."""
    unit: Any
    transmit_power_dbm: float | None = None
    """The power that was sent in the measurement. Needed for received powers and SNRs."""
    blanks: Literal["zero_gain"] | float | None = None
    """What a blank or NaN stands for: a value in the file's unit, or `zero_gain`."""
    blank_mark: float | None = later_key()
    """A number that the file has in place of a blank, such as 100 for "not heard"."""

    @classmethod
    @abstractmethod
    def _missing(cls, data: Mapping[str, Any]) -> list[str]:
        """The keys that `data` still needs, each with its choices."""

    @model_validator(mode="before")
    @classmethod
    def _ask_for_all_at_once(cls, data: Any, info: ValidationInfo) -> Any:
        data = {"file": data} if isinstance(data, str) else data
        if not isinstance(data, Mapping) or not {"file"} <= set(data) <= set(cls.model_fields):
            return data
        if (unit := str(data.get("unit")).lower()) in ("dbm", "db", "loss_db") and "blanks" in data:
            with within("blanks"):
                data = {**data, "blanks": in_unit_of(f"blanks_{unit}", data["blanks"])}
        if isinstance(data.get("blanks"), str | bool) and data["blanks"] != "zero_gain":
            raise InputError("needs a number in the file's unit, or zero_gain", ("blanks",))
        if not (missing := cls._missing(data)):
            return data

        with within("file"):
            file = read_named_file(data["file"], info)
        with in_file(file.name):
            variables = list_variables(file) if is_array_file(file) else {}
        if len(variables) > 1 and "variable" not in data:
            contents, missing = describe(variables), ["`variable`: one of these", *missing]
        else:
            given = _Contents.parse({k: v for k, v in data.items() if k in _Contents.model_fields})
            contents = open_recording(file, given.variable, given.index, given).summary
        raise InputError(f"{file.name} holds {contents}. Specify {'; '.join(missing)}")

    @model_validator(mode="after")
    def _check_blanks(self) -> Self:
        if not 0 <= self._blank_level < np.inf:
            raise InputError(f"{self.blanks} is no valid value in {self.unit!r}", ("blanks",))
        return self

    @property
    def _blank_level(self) -> float:
        return float(self._convert(np.array(self.blanks))) if isinstance(self.blanks, float) else 0

    def _levels(self, values: np.ndarray, where: Callable[[tuple[int, ...]], str]) -> Floats:
        """The values as power ratios, per watt sent if that power is given. Blanks stay NaN."""
        if np.iscomplexobj(values) and self.unit not in ("complex", "amplitude"):
            raise InputError(f"holds complex numbers, which fit the unit complex, not {self.unit}")
        levels = self._convert(values)
        if self.blank_mark is not None:
            levels[values == self.blank_mark] = np.nan
        if (invalid := (levels < 0) | np.isinf(levels)).any():
            index = tuple(map(int, np.unravel_index(invalid.argmax(), invalid.shape)))
            cause = "is negative" if levels[index] < 0 else "gives no finite gain"
            raise InputError(f"{where(index)}: {values[index]} {cause}; is the unit {self.unit}?")
        return levels

    def _impossible(self, gains: Floats, where: Callable[[tuple[int, ...]], str]) -> list[str]:
        """A warning if a gain is 1 or more, as when a number marks what was not heard."""
        impossible = gains > 1 if self.unit in ("linear", "amplitude", "complex") else gains >= 1
        if not impossible.any():
            return []
        first = tuple(map(int, np.unravel_index(impossible.argmax(), gains.shape)))
        return [
            f"{where(first)}: a gain of {to_db(gains[first]):.4g} dB means as much or more power "
            f"received than sent ({impossible.sum():,} such values). Check the unit, or name a "
            "number that stands for a blank as `blank_mark`"
        ]

    def _report(self, info: ValidationInfo, reading: Reading) -> None:
        """Hand the remarks to the spec's folder, which says each once for a whole sweep."""
        name, left_out = self.file.name, "; ".join(reading.left_out)
        warnings = [f"{name}: {warning}" for warning in reading.warnings]
        if isinstance(folder := info.context, Folder):
            folder.notes[
                f"{name}: read {reading.what}" + f". Left out: {left_out}" * bool(left_out)
            ] = None
            folder.warnings |= dict.fromkeys(warnings)
        else:
            for warning in warnings:
                _log.warning(warning)

    def _convert(self, values: np.ndarray) -> Floats:
        values = values.astype(np.complex128 if np.iscomplexobj(values) else np.float64)
        sent_w = 1.0 if self.transmit_power_dbm is None else dbm_to_w(self.transmit_power_dbm)
        with np.errstate(over="ignore", invalid="ignore"):
            if self.unit == "complex" or np.iscomplexobj(values):
                return np.abs(values) ** 2 / sent_w
            return _REAL_UNITS[self.unit](values) / sent_w


class _Contents(TableLayout):
    variable: str | None = None
    index: tuple[str, ...] | None = None


_REAL_UNITS: dict[str, Callable[[Floats], Floats]] = {
    "amplitude": lambda x: x * np.abs(x),  # Keeps the sign, so that a negative one is refused.
    "linear": lambda x: x,
    "db": from_db,
    "loss_db": lambda x: from_db(-x),
    "dbm": dbm_to_w,
}
