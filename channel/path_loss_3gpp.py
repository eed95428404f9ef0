"""The path loss of 3GPP TR 38.901, Table 7.4.1-1, for users outdoors.

The formulas hold from 10 m to 5 km (10 km for RMa in line of sight), and are extrapolated outside.
In them f is the carrier in GHz and d the straight distance between the antennas in m.
"""

from abc import abstractmethod
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field, PositiveFloat

from ..inputs.parameters import Parameters
from .arrays import Floats

LIGHT_M_S = 3e8
"""Rounded as in the standard."""
_ENVIRONMENT_HEIGHT_M = 1.0
"""The standard's value for UMi, and for UMa with users below 13 m."""

_Height = Annotated[float, Field(gt=_ENVIRONMENT_HEIGHT_M)]


class _Standard(Parameters):
    carrier_hz: Annotated[float, Field(ge=0.5e9, le=100e9)] = 2e9
    base_height_m: _Height
    user_height_m: _Height = 1.5
    line_of_sight: bool = False
    """Whether all users see the base station, or none does."""

    def loss_db(self, distance_m: Floats) -> Floats:
        direct_m = np.hypot(distance_m, self.base_height_m - self.user_height_m)
        clear_db = self._clear_db(distance_m, direct_m)
        return clear_db if self.line_of_sight else np.maximum(clear_db, self._blocked_db(direct_m))

    @property
    def _log_ghz(self) -> float:
        return np.log10(self.carrier_hz / 1e9)

    @abstractmethod
    def _clear_db(self, ground_m: Floats, direct_m: Floats) -> Floats: ...

    @abstractmethod
    def _blocked_db(self, direct_m: Floats) -> Floats: ...


class _Urban(_Standard):
    """In line of sight L = intercept + slope·log d + 20·log f, and 40·log d past a breakpoint."""

    _intercept_db: ClassVar[float]
    _slope_db: ClassVar[float]

    def _clear_db(self, ground_m: Floats, direct_m: Floats) -> Floats:
        base_m, user_m = self.base_height_m, self.user_height_m
        heights_m2 = (base_m - _ENVIRONMENT_HEIGHT_M) * (user_m - _ENVIRONMENT_HEIGHT_M)
        breakpoint_m = 4 * heights_m2 * self.carrier_hz / LIGHT_M_S
        beyond = np.maximum(direct_m / np.hypot(breakpoint_m, base_m - user_m), 1.0)
        near_db = self._intercept_db + self._slope_db * np.log10(direct_m) + 20 * self._log_ghz
        return near_db + (40 - self._slope_db) * np.log10(beyond)


class UrbanMacro(_Urban):
    """UMa. The standard's shadowing is 4 dB in line of sight and 6 dB without."""

    model: Literal["uma"] = "uma"
    base_height_m: _Height = 25.0
    _intercept_db: ClassVar[float] = 28.0
    _slope_db: ClassVar[float] = 22.0

    def _blocked_db(self, direct_m: Floats) -> Floats:
        height_db = 0.6 * (self.user_height_m - 1.5)
        return 13.54 + 39.08 * np.log10(direct_m) + 20 * self._log_ghz - height_db


class UrbanMicro(_Urban):
    """UMi street canyon. The standard's shadowing is 4 dB in line of sight and 7.82 dB without."""

    model: Literal["umi"] = "umi"
    base_height_m: _Height = 10.0
    _intercept_db: ClassVar[float] = 32.4
    _slope_db: ClassVar[float] = 21.0

    def _blocked_db(self, direct_m: Floats) -> Floats:
        height_db = 0.3 * (self.user_height_m - 1.5)
        return 22.4 + 35.3 * np.log10(direct_m) + 21.3 * self._log_ghz - height_db


class RuralMacro(_Standard):
    """RMa. The standard's shadowing is 4 to 6 dB in line of sight and 8 dB without."""

    model: Literal["rma"] = "rma"
    base_height_m: _Height = 35.0
    user_height_m: PositiveFloat = 1.5
    building_height_m: PositiveFloat = 5.0
    street_width_m: PositiveFloat = 20.0

    def _clear_db(self, ground_m: Floats, direct_m: Floats) -> Floats:
        heights_m2 = self.base_height_m * self.user_height_m
        breakpoint_m = 2 * np.pi * heights_m2 * self.carrier_hz / LIGHT_M_S
        near_m = np.where(ground_m <= breakpoint_m, direct_m, breakpoint_m)
        buildings = self.building_height_m**1.72
        return (
            20 * (np.log10(40 * np.pi * near_m / 3) + self._log_ghz)
            + min(0.03 * buildings, 10) * np.log10(near_m)
            - min(0.044 * buildings, 14.77)
            + 0.002 * np.log10(self.building_height_m) * near_m
            + 40 * np.log10(direct_m / near_m)
        )

    def _blocked_db(self, direct_m: Floats) -> Floats:
        log_base = np.log10(self.base_height_m)
        return (
            161.04
            - 7.1 * np.log10(self.street_width_m)
            + 7.5 * np.log10(self.building_height_m)
            - (24.37 - 3.7 * (self.building_height_m / self.base_height_m) ** 2) * log_base
            + (43.42 - 3.1 * log_base) * (np.log10(direct_m) - 3)
            + 20 * self._log_ghz
            - (3.2 * np.log10(11.75 * self.user_height_m) ** 2 - 4.97)
        )
