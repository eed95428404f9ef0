"""Fast fading models.

Each has `coefficients(rng, users, grid)`: complex amplitudes of unit mean power, shaped
user × subcarrier × slot and independent between users.
"""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from .arrays import Complexes
from .grid import Grid
from .inputs.parameters import Parameters, chosen_by_name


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


Fading = Annotated[
    NoFading | Rayleigh, Field(discriminator="model"), chosen_by_name(NoFading, Rayleigh)
]
