"""The channel between a base station and the users of its cell."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat, model_validator

from .arrays import Floats
from .fading import Fading, Rayleigh
from .geometry import ring_distances_m
from .grid import Grid
from .inputs.errors import InputError
from .inputs.parameters import Parameters
from .noise import THERMAL_NOISE_DBM_HZ, noise_power_w
from .path_loss import LogDistance, PathLoss
from .shadowing import shadowing_gain
from .streams import Streams
from .units import from_db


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

    def draw_gains(
        self, streams: Streams, users: int, grid: Grid, noise_bandwidth_hz: float
    ) -> CellGains:
        """Places and shadowing belong to the drop, fast fading to the sample."""
        distance_m = ring_distances_m(
            streams.per_drop("placement"), users, self.min_distance_m, self.radius_m
        )
        mean = (
            from_db(self.extra_gain_db - self.path_loss.loss_db(distance_m))
            * shadowing_gain(streams.per_drop("shadowing"), (users,), self.shadowing_db)
            / noise_power_w(noise_bandwidth_hz, self.noise_figure_db, self.noise_density_dbm_hz)
        )
        fading = self.fading.coefficients(streams.per_sample("fading"), users, grid)
        return CellGains(mean[:, None, None] * np.abs(fading) ** 2, mean)
