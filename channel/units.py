"""Conversions between decibels and linear SI values."""

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats


def from_db(level_db: ArrayLike) -> Floats:
    """The power ratio of a level in dB."""
    return np.power(10.0, np.divide(level_db, 10.0))


def to_db(ratio: ArrayLike) -> Floats:
    """The level in dB of a power ratio."""
    return 10.0 * np.log10(ratio)


def dbm_to_w(power_dbm: ArrayLike) -> Floats:
    return 1e-3 * from_db(power_dbm)


def w_to_dbm(power_w: ArrayLike) -> Floats:
    return to_db(power_w) + 30.0
