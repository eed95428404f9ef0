"""The channel between a base station and the users of its cell."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat, model_validator

from ...inputs.errors import InputError, within
from ...inputs.parameters import Parameters
from ..arrays import Floats
from ..fading import Fading, Rayleigh
from ..grid import Grid
from ..measured.users import MeasuredChannel
from ..noise import THERMAL_NOISE_DBM_HZ, noise_power_w
from ..path_loss import LogDistance, PathLoss
from ..shadowing import shadowing_gain
from ..streams import Streams
from ..units import from_db
from .geometry import ring_distances_m

_SIZE_FIELDS = {
    "users": "user",
    "subcarriers": "subcarrier",
    "subchannels": "subcarrier",
    "slots": "slot",
}
"""What scenarios call their sizes, and the axis of a measured channel that each counts."""


@dataclass(frozen=True)
class CellGains:
    """Power gains over the noise, that is, SNR per watt."""

    gain_to_noise: Floats
    """user × subcarrier × slot."""
    mean_gain_to_noise: Floats
    """For each user, the average over the fast fading."""


class Cell(Parameters):
    """Users uniform by area around a base station. Scenarios inherit these parameters."""

    radius_m: PositiveFloat = 1000.0
    """Radius of the cell."""
    min_distance_m: NonNegativeFloat = 0.0
    """No user stands nearer to the base station."""
    path_loss: PathLoss = LogDistance()
    """Path loss model."""
    shadowing_db: NonNegativeFloat = 0.0
    """Standard deviation of the log-normal shadowing."""
    fading: Fading = Rayleigh()
    """Fast fading model."""
    measured: MeasuredChannel | None = None
    """A channel from a file, in place of the models."""
    noise_density_dbm_hz: float = THERMAL_NOISE_DBM_HZ
    """Noise power spectral density."""
    noise_figure_db: float = 0.0
    """Noise figure of the receiver."""
    extra_gain_db: float = 0.0
    """Added to every gain, for antennas or to match another link budget."""

    @model_validator(mode="after")
    def _check_ring(self) -> Self:
        if self.min_distance_m > self.radius_m:
            raise InputError(
                f"must be at least min_distance_m, {self.min_distance_m}", ("radius_m",)
            )
        return self

    @model_validator(mode="after")
    def _fit_measured(self) -> Self:
        """Take from the file the sizes that were left out. It runs before a scenario's checks."""
        if self.measured is None:
            return self
        declared = type(self).model_fields
        if self.fading != declared["fading"].default:
            raise InputError("has no effect beside `measured`; leave one out", ("fading",))
        held = self.measured.sizes
        for name, axis in _SIZE_FIELDS.items():
            if name in declared and axis in held:
                if name not in self.model_fields_set or getattr(self, name) is None:
                    object.__setattr__(self, name, held[axis])
                with within(name):
                    self.measured.check_holds(axis, getattr(self, name))
        if "users" in declared and "slots" not in declared and held.get("slot", 1) > 1:
            raise InputError(
                "this problem has no slots; call that axis `sample`, or give one index for it",
                ("measured", "axes"),
            )
        return self

    def draw_distances_m(self, streams: Streams, users: int) -> Floats:
        """How far the users of this drop are from the base station."""
        rng = streams.per_drop("placement")
        return ring_distances_m(rng, users, self.min_distance_m, self.radius_m)

    def draw_gains(
        self, streams: Streams, users: int, grid: Grid, noise_bandwidth_hz: float
    ) -> CellGains:
        """Places and shadowing belong to the drop, fast fading to the sample."""
        noise_w = noise_power_w(noise_bandwidth_hz, self.noise_figure_db, self.noise_density_dbm_hz)
        if self.measured is None:
            mean = self._draw_mean_gain(streams, users) / noise_w
            fading = self.fading.coefficients(streams.per_sample("fading"), users, grid)
            return CellGains(mean[:, None, None] * np.abs(fading) ** 2, mean)

        with within("measured"):
            level, mean = self.measured.levels(streams, users, grid)
        if self.measured.quantity == "fading":
            scale = self._draw_mean_gain(streams, users) / noise_w
        else:
            over_noise = self.measured.quantity in ("snr", "gain_to_noise")
            scale = np.full(users, from_db(self.extra_gain_db) / (1.0 if over_noise else noise_w))
        return CellGains(scale[:, None, None] * level, scale * mean)

    def _draw_mean_gain(self, streams: Streams, users: int) -> Floats:
        loss_db = self.path_loss.loss_db(self.draw_distances_m(streams, users))
        shadowing = shadowing_gain(streams.per_drop("shadowing"), (users,), self.shadowing_db)
        return from_db(self.extra_gain_db - loss_db) * shadowing
