"""A measured channel between a base station and its users."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import ValidationInfo, model_validator

from ...inputs.arrays.array_file import is_matlab_file
from ...inputs.errors import InputError, in_file
from ..arrays import Floats
from ..grid import Grid
from ..streams import Streams
from .measurement import BLANKS_WANTED, TRANSMIT_POWER_WANTED, Measurement, Reading
from .recording import Recording, cached_by_content, open_recording
from .selection import AXES, Axis, Selection, Span, cut

_AXES_WANTED = (
    "`axes`: a list that gives each axis as user, subcarrier, slot, sample, drop or one index"
)
_UNIT_WANTED = "`unit`: complex, amplitude, linear (power), db, loss_db or dbm (received power)"
_QUANTITY_WANTED = (
    "`quantity`, unless the unit is dbm or loss_db: gain, snr, gain_to_noise (SNR per watt) or "
    "fading (uncalibrated)"
)
_UNITS_OF_GAIN = ("dbm", "loss_db")


class _Levels(NamedTuple):
    values: Floats
    """drop × sample × user × subcarrier × slot, of length 1 where the file has no such axis."""
    means: Floats
    """drop × user."""
    reading: Reading


class MeasuredChannel(Measurement):
    """An array from a file, with what its axes and its numbers mean."""

    axes: tuple[Axis, ...]
    """For each axis of the file: user, subcarrier, slot, sample, drop, or the one index to take.
    The channel is constant along any that is missing, except that there is then one user."""
    unit: Literal["complex", "amplitude", "linear", "db", "loss_db", "dbm"]
    """h, |h|, |h|², that in dB, its inverse in dB, or the received power in dBm."""
    quantity: Literal["gain", "snr", "gain_to_noise", "fading"] | None = None
    """`gain` is divided by the scenario's noise. `snr` is the SNR at `transmit_power_dbm`, and
    `gain_to_noise` at 1 W. `fading` is scaled to a mean of 1 for each user, and goes on top of the
    scenario's path loss and shadowing. The units dbm and loss_db imply `gain`."""
    select: Selection = Selection()
    """The part of the file to use."""

    @classmethod
    def _missing(cls, data: Mapping[str, Any]) -> list[str]:
        unit, quantity = (str(data.get(key) or "").lower() for key in ("unit", "quantity"))
        needs_power = _needs_transmit_power(unit, quantity)
        wanted = {
            _AXES_WANTED: "axes" not in data,
            _UNIT_WANTED: not unit,
            _QUANTITY_WANTED: not quantity and unit not in _UNITS_OF_GAIN,
            TRANSMIT_POWER_WANTED: needs_power and data.get("transmit_power_dbm") is None,
        }
        return [text for text, missing in wanted.items() if missing]

    @model_validator(mode="after")
    def _check_against_file(self, info: ValidationInfo) -> Self:
        if self.unit in _UNITS_OF_GAIN and self.quantity in ("snr", "gain_to_noise"):
            raise InputError(f"{self.quantity} cannot be in {self.unit}", ("quantity",))
        needs_power = _needs_transmit_power(self.unit, self.quantity)
        if self.transmit_power_dbm is not None and not needs_power:
            raise InputError("applies only to an snr or a gain in dbm", ("transmit_power_dbm",))
        for axis in AXES:
            if self.axes.count(axis) > 1:
                raise InputError(f"names {axis} twice", ("axes",))
            if axis not in self.axes and getattr(self.select, axis) != Span():
                raise InputError("is not among the axes", ("select", axis))
        self._report(info, _read(self).reading)
        return self

    @property
    def sizes(self) -> dict[str, int]:
        """The length of each axis that the file has, after `select`. There is always a user."""
        shape = dict(zip(AXES, _read(self).values.shape, strict=True))
        return {axis: size for axis, size in shape.items() if axis in (*self.axes, "user")}

    def check_holds(self, axis: str, count: int) -> None:
        """Refuse to go past the file's end: to repeat data would narrow confidence intervals."""
        if count > (size := self.sizes.get(axis, count)):
            raise InputError(f"needs {count} {axis}s, and {self.file.name} gives only {size}")

    def levels(self, streams: Streams, users: int, grid: Grid) -> tuple[Floats, Floats]:
        """Power ratios from the start of each axis, and each user's mean over the whole drop."""
        counts = (streams.drop + 1, streams.sample + 1, *grid.shape(users))
        for axis, count in zip(AXES, counts, strict=True):
            self.check_holds(axis, count)
        values, means, _ = _read(self)
        drop = streams.drop if "drop" in self.axes else 0
        sample = streams.sample if "sample" in self.axes else 0
        part = values[drop, sample, :users, : grid.subcarriers, : grid.slots]
        return np.broadcast_to(part, grid.shape(users)), means[drop, :users]


def _needs_transmit_power(unit: str, quantity: str | None) -> bool:
    return quantity == "snr" or (unit == "dbm" and quantity != "fading")


@cached_by_content
def _read(spec: MeasuredChannel) -> _Levels:
    recording = open_recording(spec.file, spec.variable, spec.index, spec)
    recording, warnings = _with_lone_structs(spec, recording)
    axes = _fit_axes(spec, recording)
    part = cut(recording, axes, spec.select)
    with in_file(spec.file.name):
        levels = spec._levels(part.values, part.where)
        if spec.unit == "complex" and not np.iscomplexobj(part.values):
            warnings.append(
                f"the unit is complex, but {recording.name} is real, so each number is squared on "
                "its own. If an axis holds the two parts, save them as one complex array; if not, "
                "the unit is amplitude"
            )
        if spec.quantity in ("gain", None):
            warnings += spec._impossible(levels, part.where)
        if (blank := np.isnan(levels)).any():
            if spec.blanks is None:
                first = tuple(map(int, np.unravel_index(blank.argmax(), blank.shape)))
                raise InputError(f"{part.where(first)} is blank or NaN; {BLANKS_WANTED}")
            levels[blank] = spec._blank_level

    present = [axes.index(axis) for axis in AXES if axis in axes]
    shape = [levels.shape[axes.index(axis)] if axis in axes else 1 for axis in AXES]
    levels = np.moveaxis(levels, present, range(len(present))).reshape(shape)
    means = levels.mean(axis=(1, 3, 4))
    if spec.quantity == "fading":
        levels = levels / np.where(means > 0, means, 1.0)[:, None, :, None, None]
        means = (means > 0).astype(np.float64)
    levels.flags.writeable = means.flags.writeable = False
    sizes = (
        f"{part.values.shape[at]} {axis}{'s' * (part.values.shape[at] > 1)}"
        for at, axis in enumerate(axes)
        if axis in AXES
    )
    what = " × ".join(sizes) or "one value"
    return _Levels(levels, means, Reading(what, recording.left_out, warnings))


def _with_lone_structs(spec: MeasuredChannel, recording: Recording) -> tuple[Recording, list[str]]:
    """Where an axis is lacking, a log of one packet has lost its first, and an array its last."""
    for position in recording.lone_structs[::-1]:
        if recording.rank >= len(spec.axes):
            break
        if spec.axes[position] in ("user", "subcarrier"):
            return recording, [
                f"{recording.summary} lacks an axis, so the last, {spec.axes[-1]}, is taken to "
                f"have length 1: leave it out of `axes` to say so. If instead its struct is the "
                f"one {spec.axes[position]}, write 0 for that axis"
            ]
        recording = recording.with_axis(position)
    return recording, []


def _fit_axes(spec: MeasuredChannel, recording: Recording) -> tuple[Axis, ...]:
    """One entry for each axis. A row or a column may be named as a vector."""
    axes, values = spec.axes, recording.values
    # MATLAB drops last axes of length 1, so its files may have fewer than are named.
    dropped = is_matlab_file(spec.file) and recording.rank < len(axes) <= recording.rank + len(AXES)
    if len(axes) == recording.rank or dropped:
        return axes
    if len(axes) == 1 and recording.rank == values.ndim == 2 and 1 in values.shape:
        return (0, *axes) if len(values) == 1 else (*axes, 0)
    raise InputError(
        f"needs {recording.rank} entries for {recording.summary} in {spec.file.name}, "
        f"not {len(axes)}",
        ("axes",),
    )
