"""What all specs of measured data share: the file, its unit and its blanks."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, Literal, Self

import numpy as np
from pydantic import ValidationInfo, model_validator

from ...inputs.arrays.array_file import is_array_file, list_variables
from ...inputs.arrays.variables import describe
from ...inputs.data_file import NamedFile, read_named_file
from ...inputs.errors import InputError, in_file, within
from ...inputs.tables.table import TableLayout
from ..arrays import Floats
from ..units import dbm_to_w, from_db
from .recording import open_recording

TRANSMIT_POWER_WANTED = "`transmit_power_dbm`: the power that was sent in the measurement"
BLANKS_WANTED = (
    "specify `blanks`: a value in the file's unit, such as the receiver's floor, or zero_gain"
)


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
        if (invalid := (levels < 0) | np.isinf(levels)).any():
            index = tuple(map(int, np.unravel_index(invalid.argmax(), invalid.shape)))
            cause = "is negative" if levels[index] < 0 else "gives no finite gain"
            raise InputError(f"{where(index)}: {values[index]} {cause}; is the unit {self.unit}?")
        return levels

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
