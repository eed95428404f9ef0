"""The data of an OFDMA instance with discrete modes."""

from dataclasses import dataclass
from typing import Literal

from ...channel.arrays import Floats
from ...inputs.errors import InputError
from ..core.fields import array, choice, number
from ..core.instance import BaseInstance, Quantity

MOST_TRANSMISSIONS = 1000
"""Each further transmission is eight more modes for every user and subchannel."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance(BaseInstance):
    """Users who must each be sent their demand within their latency, over whole subchannels.

    A subchannel has at most one user and one mode: a modulation and coding scheme, and a number
    of transmissions. Both power limits apply under either objective.
    """

    problem = "ofdma_qos"

    gain_to_noise: Floats = array("user", "subchannel")
    """SNR per watt on one subcarrier."""
    mean_gain_to_noise: Floats | None = array("user", one_for_all=True, default=None)
    """What retransmissions meet. Needed for the objective `energy` only."""
    demand_bits: Floats = array("user", one_for_all=True)
    latency_s: Floats = array("user", one_for_all=True)
    protocol: Literal["arq", "harq"] = choice("arq", "harq")
    objective: Literal["power", "energy"] = choice("power", "energy")
    user_power_w: Floats | None = array("user", one_for_all=True, default=None)
    """Limit for each user, as in the uplink."""
    total_power_w: float | None = number("non-negative", default=None)
    """Limit for all users together, as in the downlink."""
    subcarriers_per_subchannel: int = number("count", default=24)
    symbols: int = number("count", default=16)
    """Data symbols in one transmission time interval."""
    symbol_s: float = number(default=102.86e-6)
    tti_s: float = number(default=0.002)
    round_trip_s: float = number("non-negative", default=0.01)
    max_transmissions: int = number("count", default=5)
    beta: float = number(default=32.0)
    """Fits the equivalent block length to the turbo code."""
    outage: float = number("probability", default=0.01)
    """The chance that a packet is still wrong after its last transmission."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.objective == "energy" and self.mean_gain_to_noise is None:
            raise InputError("is missing; the objective 'energy' needs it", ("mean_gain_to_noise",))
        if self.max_transmissions > MOST_TRANSMISSIONS:
            raise InputError(
                f"must be at most {MOST_TRANSMISSIONS}, not {self.max_transmissions}",
                ("max_transmissions",),
            )

    @property
    def quantity(self) -> Quantity:
        if self.objective == "energy":
            return Quantity("expected energy", "J")
        return Quantity("total power", "W")

    @property
    def users(self) -> int:
        return self.gain_to_noise.shape[0]

    @property
    def subchannels(self) -> int:
        return self.gain_to_noise.shape[1]
