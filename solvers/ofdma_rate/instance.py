"""The data of a SPARC instance."""

from dataclasses import dataclass
from typing import Literal

from ...channel.arrays import Floats
from ...inputs.errors import InputError, within
from ...inputs.limits import check_shape
from ..core.fields import array, choice, number
from ..core.instance import BaseInstance, Quantity

Objective = Literal["rate", "users"]

MAX_SNR = 1e150
"""Within this ratio of power to noise, either way, products of two such ratios stay finite."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance(BaseInstance):
    """Subcarriers and a power limit, to be shared among users who each need a least rate.

    With power p, a subcarrier carries `bandwidth_hz`·log2(1 + p/`noise_w`) for its one user.
    """

    problem = "ofdma_rate"

    demand_bps: Floats = array("user")
    noise_w: Floats = array("user", "subcarrier", domain="positive", first_axis_optional=True)
    """Noise over channel gain: a vector that all users share, or a row for each."""
    bandwidth_hz: Floats = array("subcarrier", domain="positive", one_for_all=True)
    power_w: float = number("non-negative")
    """Limit on the total."""
    weight: Floats | None = array("user", one_for_all=True, default=None)
    """What each user's rate counts for in the objective."""
    subcarrier_power_w: Floats | None = array("subcarrier", one_for_all=True, default=None)
    """Limit on each subcarrier."""
    objective: Objective = choice("rate", "users", default="rate")
    """With `users`, demands may go unmet, and the objective is the number that are met."""

    def __post_init__(self) -> None:
        super().__post_init__()
        with within("demand_bps"):
            check_shape((self.users, self.subcarriers))
        if self.weight is not None and self.objective == "users":
            raise InputError("weighs rates, so it does not go with objective 'users'", ("weight",))
        if self.power_w > MAX_SNR * float(self.noise_w.min()):
            raise InputError(f"must be at least {1 / MAX_SNR:g} of power_w", ("noise_w",))

    @property
    def quantity(self) -> Quantity:
        if self.objective == "users":
            return Quantity("satisfied users", "users")
        return Quantity("total rate" if self.weight is None else "weighted rate", "bit/s")

    @property
    def users(self) -> int:
        return self.demand_bps.size

    @property
    def subcarriers(self) -> int:
        return self.bandwidth_hz.size
