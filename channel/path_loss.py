"""Path loss models. Each has `loss_db(distance_m)`, for distances along the ground."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field, PositiveFloat

from ..inputs.parameters import Parameters, chosen_by_name
from .arrays import Floats
from .path_loss_3gpp import LIGHT_M_S, RuralMacro, UrbanMacro, UrbanMicro


class LogDistance(Parameters):
    """L = `reference_loss_db` + 10·`exponent`·log10(d/`reference_m`).

    The defaults are the 3GPP macro cell at 2 GHz, 128.1 + 37.6·log10(km).
    """

    model: Literal["log_distance"] = "log_distance"
    exponent: PositiveFloat = 3.76
    reference_loss_db: float = 128.1
    reference_m: PositiveFloat = 1000.0

    def loss_db(self, distance_m: Floats) -> Floats:
        return self.reference_loss_db + 10 * self.exponent * np.log10(distance_m / self.reference_m)


class Cost231Hata(Parameters):
    """COST-231-Hata, fitted for 1.5 to 2 GHz and 1 to 20 km, and extrapolated outside."""

    model: Literal["cost231_hata"] = "cost231_hata"
    carrier_hz: PositiveFloat = 2e9
    base_height_m: PositiveFloat = 30.0
    user_height_m: PositiveFloat = 1.5
    city: Literal["medium", "large"] = "medium"

    def loss_db(self, distance_m: Floats) -> Floats:
        log_mhz = np.log10(self.carrier_hz / 1e6)
        log_base = np.log10(self.base_height_m)
        if self.city == "large":
            correction_db = 3.0 - (3.2 * np.log10(11.75 * self.user_height_m) ** 2 - 4.97)
        else:
            correction_db = (1.56 * log_mhz - 0.8) - (1.1 * log_mhz - 0.7) * self.user_height_m
        at_1_km_db = 46.3 + 33.9 * log_mhz - 13.82 * log_base + correction_db
        return at_1_km_db + (44.9 - 6.55 * log_base) * np.log10(distance_m / 1e3)


class Itu1411(Parameters):
    """ITU-R P.1411's median for a line of sight in a street: two slopes that meet at R = 4h²/λ.

    L = |20·log10(λ²/(8πh²))| + 6 + 20·log10(d/R), with twice the last term beyond R.
    """

    model: Literal["itu1411"] = "itu1411"
    carrier_hz: PositiveFloat = 2.4e9
    height_m: PositiveFloat = 1.5
    """Of both antennas."""

    def loss_db(self, distance_m: Floats) -> Floats:
        wavelength_m = LIGHT_M_S / self.carrier_hz
        at_break_db = abs(20 * np.log10(wavelength_m**2 / (8 * np.pi * self.height_m**2))) + 6
        slope_db = 20 * np.log10(distance_m * wavelength_m / (4 * self.height_m**2))
        return at_break_db + slope_db + np.maximum(slope_db, 0.0)


PathLoss = Annotated[
    LogDistance | Cost231Hata | Itu1411 | UrbanMacro | UrbanMicro | RuralMacro,
    Field(discriminator="model"),
    chosen_by_name(LogDistance, Cost231Hata, Itu1411, UrbanMacro, UrbanMicro, RuralMacro),
]
