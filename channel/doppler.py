"""Clarke's model of fading over time, in which waves arrive evenly from all directions."""

import math

import numpy as np

from ..inputs.limits import check_shape
from .arrays import Complexes

_SPARE_WAVES = 8


def clarke_basis(turns_per_slot: float, slots: int) -> Complexes:
    """A matrix B, term × slot, that turns independent complex normals w into the process w·B.

    With ν = `turns_per_slot`, the greatest Doppler shift times the slot's length, the process is
    exactly Gaussian, and its correlation over n slots is J₀(2π·ν·n) to within 1e-9.
    """
    if turns_per_slot > 0.5:
        # Slots so far apart leave no gap in the spectrum, so the correlations have a factor.
        from scipy.linalg import toeplitz
        from scipy.special import j0

        check_shape((slots, slots))
        correlation = toeplitz(j0(2 * np.pi * turns_per_slot * np.arange(slots)))
        return np.linalg.cholesky(correlation).T.astype(np.complex128)

    # M waves from evenly spaced angles give J₀(x) with an error of 2·|J₂ₘ(x)|, and that vanishes
    # quickly once 2M has passed x by a few times its cube root.
    x = 2 * np.pi * turns_per_slot * (slots - 1)
    waves = math.ceil(x / 2 + 4 * math.cbrt(x)) + _SPARE_WAVES
    check_shape((waves, slots))
    shifts = turns_per_slot * np.cos(np.pi * (np.arange(waves) + 0.5) / waves)
    angles = 2 * np.pi * np.outer(shifts, np.arange(slots))
    return np.asarray(np.exp(1j * angles) / math.sqrt(waves), dtype=np.complex128)
