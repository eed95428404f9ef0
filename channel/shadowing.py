"""Slow fading by obstacles."""

import numpy as np

from .arrays import Floats
from .units import from_db


def shadowing_gain(rng: np.random.Generator, shape: tuple[int, ...], deviation_db: float) -> Floats:
    """Independent log-normal power gains: normal in dB, with mean 0 and the given deviation."""
    return from_db(deviation_db * rng.standard_normal(shape))
