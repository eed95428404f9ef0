"""Where users stand."""

import numpy as np

from ..arrays import Floats


def ring_distances_m(
    rng: np.random.Generator, count: int, inner_radius_m: float, outer_radius_m: float
) -> Floats:
    """Distances from the centre of `count` points that are uniform by area in a ring."""
    # 1 − U lies in (0, 1], so no point falls on the centre, where path loss has no value.
    share = 1.0 - rng.random(count)
    return np.sqrt(inner_radius_m**2 + share * (outer_radius_m**2 - inner_radius_m**2))
