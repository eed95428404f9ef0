"""The data of an STDMA instance."""

from dataclasses import dataclass

from ...channel.arrays import Floats, Ints
from ..core.fields import array, choice
from ..core.instance import BaseInstance, Quantity


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance(BaseInstance):
    """Links that must each be active for their demand, in groups that transmit together.

    With powers p, link i needs gain[i, i]·p[i] ≥ sinr[i]·(noise_w[i] + Σ gain[i, j]·p[j]), summed
    over the other links j of its group.
    """

    problem = "stdma"

    gain: Floats = array("link", "link")
    """gain[i, j] leads from the transmitter of link j to the receiver of link i."""
    noise_w: Floats = array("link", domain="positive", one_for_all=True)
    sinr: Floats = array("link", domain="positive", one_for_all=True)
    """Threshold, as a ratio."""
    max_power_w: Floats = array("link", one_for_all=True)
    demand_slots: Floats = array("link", one_for_all=True)
    """Airtime needed."""
    nodes: Ints | None = array("link", 2, domain="whole", default=None)
    """Transmitter and receiver. Links that share a node are never active together."""
    integer: bool = choice(True, False, default=True)
    """Whether airtimes are whole slots."""
    positions_m: Floats | None = array("link", 4, domain="finite", default=None)
    """x and y of the transmitter, then of the receiver. Only pictures use them."""

    @property
    def quantity(self) -> Quantity:
        return Quantity("schedule length", "slots")

    @property
    def links(self) -> int:
        return self.gain.shape[0]
