"""The data of an interference channel."""

from dataclasses import dataclass

import numpy as np

from ...channel.arrays import Floats
from ...inputs.errors import InputError
from ..core.fields import array, choice, number
from ..core.instance import BaseInstance, Quantity

MAX_RATIO = 1e50
"""Of any received power to the noise, and of any weight. Products of several then stay finite."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance(BaseInstance):
    """Links that share one band, and take each other's signals for noise.

    With powers p, link i has the rate log2(1 + SINR/`snr_gap`), where the SINR is
    gain[i, i]·p[i] / (noise_w[i] + Σ gain[i, j]·p[j]), summed over the other links j.
    """

    problem = "interference"

    gain: Floats = array("link", "link")
    """gain[i, j] leads from the transmitter of link j to the receiver of link i."""
    noise_w: Floats = array("link", domain="positive", one_for_all=True)
    max_power_w: Floats = array("link", one_for_all=True)
    weight: Floats = array("link", one_for_all=True, default=1.0)
    """What each link's rate counts for in the objective."""
    snr_gap: float = number(default=1.0)
    """To capacity, as a ratio."""
    on_off: bool = choice(True, False, default=False)
    """Whether each power is either 0 or the most."""
    positions_m: Floats | None = array("link", 4, domain="finite", default=None)
    """x and y of the transmitter, then of the receiver. Only pictures use them."""

    def __post_init__(self) -> None:
        super().__post_init__()
        with np.errstate(over="ignore"):
            loudest_w = (self.gain * self.max_power_w).max(axis=1) / min(self.snr_gap, 1.0)
            if (loudest_w / self.noise_w > MAX_RATIO).any():
                raise InputError(f"must be at least {1 / MAX_RATIO:g} of each signal", ("noise_w",))
        if self.weight.max() > MAX_RATIO:
            raise InputError(f"must be at most {MAX_RATIO:g}", ("weight",))

    @property
    def quantity(self) -> Quantity:
        return Quantity("sum rate" if (self.weight == 1).all() else "weighted sum rate", "bit/s/Hz")

    @property
    def links(self) -> int:
        return self.gain.shape[0]
