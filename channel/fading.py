"""Fast fading models.

Each has `coefficients(rng, users, grid)`: complex amplitudes of unit mean power, shaped
user × subcarrier × slot and independent between users.
"""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field, NonNegativeFloat

from ..inputs.limits import check_shape
from ..inputs.parameters import Parameters, chosen_by_name
from .arrays import Complexes
from .doppler import clarke_basis
from .grid import Grid
from .tap_profiles import TAP_PROFILES, TapProfile
from .units import from_db

DEFAULT_DOPPLER_HZ = 5.0
"""A pedestrian at 2 GHz. All models share it, so a sweep over them changes the delays alone."""
_DIRECT_DOPPLER_SHARE = 0.7
"""The shift of the line of sight over the greatest one, in TDL-D and TDL-E."""


def complex_normal(rng: np.random.Generator, shape: tuple[int, ...]) -> Complexes:
    """Independent circularly symmetric Gaussians of unit variance."""
    return np.sqrt(0.5) * rng.standard_normal((*shape, 2)).view(np.complex128)[..., 0]


class NoFading(Parameters):
    """A constant channel."""

    model: Literal["none"] = "none"

    def coefficients(self, rng: np.random.Generator, users: int, grid: Grid) -> Complexes:
        return np.ones(grid.shape(users), dtype=np.complex128)


class Rayleigh(Parameters):
    """Rayleigh fading, independent from one subcarrier and slot to the next."""

    model: Literal["rayleigh"] = "rayleigh"

    def coefficients(self, rng: np.random.Generator, users: int, grid: Grid) -> Complexes:
        return complex_normal(rng, grid.shape(users))


class Rician(Parameters):
    """A constant line of sight plus Rayleigh fading, which is independent as in `rayleigh`."""

    model: Literal["rician"] = "rician"
    k_db: Annotated[float, Field(ge=-100, le=100)] = 6.0
    """The K-factor: the power of the line of sight over that of the scattered waves."""

    def coefficients(self, rng: np.random.Generator, users: int, grid: Grid) -> Complexes:
        k = from_db(self.k_db)
        return (np.sqrt(k) + complex_normal(rng, grid.shape(users))) / np.sqrt(k + 1)


class NrDelayLine(Parameters):
    """TDL-A to TDL-E of 3GPP TR 38.901. D and E have a line of sight."""

    model: Literal["tdl_a", "tdl_b", "tdl_c", "tdl_d", "tdl_e"]
    delay_spread_s: Annotated[float, Field(ge=0, le=1e-3)] = 100e-9
    """The RMS delay spread. The default is the standard's nominal one."""
    doppler_hz: NonNegativeFloat = DEFAULT_DOPPLER_HZ
    """The greatest Doppler shift: speed × carrier / speed of light."""

    def coefficients(self, rng: np.random.Generator, users: int, grid: Grid) -> Complexes:
        profile = TAP_PROFILES[self.model]
        return _delay_line(rng, users, grid, profile, self.delay_spread_s, self.doppler_hz)


class LteDelayLine(Parameters):
    """Extended Pedestrian A, Vehicular A and Typical Urban, of 3GPP TS 36.104."""

    model: Literal["epa", "eva", "etu"]
    doppler_hz: NonNegativeFloat = DEFAULT_DOPPLER_HZ
    """The greatest Doppler shift: speed × carrier / speed of light."""

    def coefficients(self, rng: np.random.Generator, users: int, grid: Grid) -> Complexes:
        return _delay_line(rng, users, grid, TAP_PROFILES[self.model], 1e-9, self.doppler_hz)


def _delay_line(
    rng: np.random.Generator,
    users: int,
    grid: Grid,
    profile: TapProfile,
    delay_unit_s: float,
    doppler_hz: float,
) -> Complexes:
    """H(f, t) = Σ √P·a(t)·exp(−2πj·f·τ) over the taps, each a(t) an independent Clarke process."""
    powers = from_db(profile.powers_db)
    direct = 0.0 if profile.direct_db is None else from_db(profile.direct_db)
    total = powers.sum() + direct
    delays_s = delay_unit_s * np.array(profile.delays)
    frequencies_hz = grid.spacing_hz * np.arange(grid.subcarriers)
    response = np.sqrt(powers / total) * np.exp(-2j * np.pi * np.outer(frequencies_hz, delays_s))

    turns_per_slot = doppler_hz * grid.slot_s
    basis = clarke_basis(turns_per_slot, grid.slots)
    check_shape((users, powers.size, max(basis.shape)))
    # One call with the user first, and one tap more, whose angle is that of the line of sight.
    weights = complex_normal(rng, (users, powers.size + 1, len(basis)))
    angles = 2 * np.pi * _DIRECT_DOPPLER_SHARE * turns_per_slot * np.arange(grid.slots)
    direct_path = np.sqrt(direct / total) * np.exp(1j * (np.angle(weights[:, -1:, :1]) + angles))
    return response @ (weights[:, :-1] @ basis) + direct_path


Fading = Annotated[
    NoFading | Rayleigh | Rician | NrDelayLine | LteDelayLine,
    Field(discriminator="model"),
    chosen_by_name(NoFading, Rayleigh, Rician, NrDelayLine, LteDelayLine),
]
