"""The data of an SC-FDMA instance."""

from dataclasses import dataclass

from ...channel.arrays import Floats
from ..core.fields import array, number
from ..core.instance import BaseInstance, Quantity


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance(BaseInstance):
    """Users who must each send their demand over blocks of adjacent subcarriers.

    A block of k subcarriers puts p = min(`user_power_w`/k, `subcarrier_power_w`) on each, costs
    k·p, and carries `subcarrier_bandwidth_hz`·`slot_s`·Σ log2(1 + p·gain) bits.
    """

    problem = "scfdma"

    gain_to_noise: Floats = array("user", "subcarrier", "slot")
    """SNR per watt."""
    demand_bits: Floats = array("user", one_for_all=True)
    """Over the whole period."""
    user_power_w: Floats = array("user", one_for_all=True)
    """Limit in each slot."""
    subcarrier_power_w: float = number("non-negative")
    subcarrier_bandwidth_hz: float = number()
    slot_s: float = number()

    @property
    def quantity(self) -> Quantity:
        return Quantity("total power", "W")

    @property
    def users(self) -> int:
        return self.gain_to_noise.shape[0]

    @property
    def subcarriers(self) -> int:
        return self.gain_to_noise.shape[1]

    @property
    def slots(self) -> int:
        return self.gain_to_noise.shape[2]
