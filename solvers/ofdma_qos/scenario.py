"""Random instances with the traffic of the paper's Table III."""

from dataclasses import replace
from typing import Literal, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from ...channel.arrays import Floats
from ...channel.deployments.cell import Cell
from ...channel.grid import Grid
from ...channel.modulation import SCHEMES
from ...channel.streams import Streams
from ...inputs.limits import check_shape
from ..core.scenario import (
    BaseScenario,
    PerUser,
    Size,
    check_not_both,
    check_per_user,
    draw_per_user,
)
from .instance import MOST_TRANSMISSIONS, Instance
from .link import link_of

_PAPER_FLOWS = {"demand_bits": (128.0, 400.0, 800.0), "latency_s": (0.02, 0.04, 0.1)}


class Scenario(Cell, BaseScenario):
    """The paper's Test I. It names no cell; in this one about as many draws are infeasible."""

    users: Size = 3
    subchannels: Size = 8
    demand_bits: PerUser | None = None
    """Before `traffic_scale`. Unless given, the users have 128, 400 and 800 bits in turn."""
    demand_ratio: NonNegativeFloat | None = None
    """In place of `demand_bits`: the share of what a user's fair part of the subchannels and of the
    power can carry."""
    traffic_scale: NonNegativeFloat = 1.0
    """Multiplies every demand: the paper's α."""
    latency_s: PerUser | None = None
    """Unless given, the users have 20, 40 and 100 ms in turn."""
    protocol: Literal["arq", "harq"] = "arq"
    objective: Literal["power", "energy"] = "power"
    user_power_w: PerUser | None = None
    """Limit for each user, as in the uplink."""
    user_snr: PerUser | None = None
    """In place of `user_power_w`, as under power control: the SNR that a user's whole limit gives
    one subcarrier at its mean gain, as a ratio."""
    total_power_w: NonNegativeFloat | None = None
    """Limit for all users together, as in the downlink."""
    subcarriers_per_subchannel: Size = Instance.subcarriers_per_subchannel
    subcarrier_bandwidth_hz: PositiveFloat = 10_937.5
    symbols: Size = Instance.symbols
    """Data symbols in one transmission time interval."""
    symbol_s: PositiveFloat = Instance.symbol_s
    tti_s: PositiveFloat = Instance.tti_s
    """The transmission time interval."""
    round_trip_s: NonNegativeFloat = Instance.round_trip_s
    max_transmissions: int = Field(default=Instance.max_transmissions, ge=1, le=MOST_TRANSMISSIONS)
    beta: PositiveFloat = Instance.beta
    """Fits the equivalent block length to the turbo code."""
    outage: float = Field(default=Instance.outage, gt=0, lt=1)
    """The chance that a packet is still wrong after its last transmission."""
    radius_m: PositiveFloat = 3000.0
    """Radius of the cell."""
    noise_figure_db: float = 7.0
    """Noise figure of the receiver."""

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        check_shape((self.users, self.subchannels))
        check_per_user("demand_bits", self.demand_bits, self.users)
        check_per_user("latency_s", self.latency_s, self.users)
        check_per_user("user_power_w", self.user_power_w, self.users)
        check_per_user("user_snr", self.user_snr, self.users)
        check_not_both(self, "demand_bits")
        check_not_both(self, "user_power_w", "user_snr")
        return self

    def draw(self, streams: Streams) -> Instance:
        subchannel_hz = self.subcarriers_per_subchannel * self.subcarrier_bandwidth_hz
        grid = Grid(self.subchannels, subchannel_hz, 1, self.tti_s)
        gains = self.draw_gains(streams, self.users, grid, self.subcarrier_bandwidth_hz)
        user_power_w = None
        if self.user_power_w is not None:
            user_power_w = draw_per_user("user_power_w", self.user_power_w, self.users, streams)
        elif self.user_snr is not None:
            snr = draw_per_user("user_snr", self.user_snr, self.users, streams)
            user_power_w = snr / gains.mean_gain_to_noise
        instance = Instance(
            gain_to_noise=gains.gain_to_noise[:, :, 0],
            mean_gain_to_noise=gains.mean_gain_to_noise,
            demand_bits=self.traffic_scale * self._flows("demand_bits", self.demand_bits, streams),
            latency_s=self._flows("latency_s", self.latency_s, streams),
            protocol=self.protocol,
            objective=self.objective,
            user_power_w=user_power_w,
            total_power_w=self.total_power_w,
            subcarriers_per_subchannel=self.subcarriers_per_subchannel,
            symbols=self.symbols,
            symbol_s=self.symbol_s,
            tti_s=self.tti_s,
            round_trip_s=self.round_trip_s,
            max_transmissions=self.max_transmissions,
            beta=self.beta,
            outage=self.outage,
        )
        if self.demand_ratio is None:
            return instance
        demand_bits = self.traffic_scale * self.demand_ratio * _fair_bits(instance)
        return replace(instance, demand_bits=demand_bits)

    def _flows(self, name: str, given: PerUser | None, streams: Streams) -> Floats:
        if given is None:
            return np.resize(_PAPER_FLOWS[name], self.users)
        return draw_per_user(name, given, self.users, streams)


def _fair_bits(instance: Instance) -> Floats:
    """What each user's best subchannels carry, in the modes that its power and latency allow."""
    link, users = link_of(instance), instance.users
    counts = range(1, instance.max_transmissions + 1)
    snr = np.array([[link.required_snr(scheme, count) for scheme in SCHEMES] for count in counts])
    in_time = np.array([*map(link.latency_s, counts)]) <= instance.latency_s[:, None]
    least_snr = np.where(in_time[:, :, None], snr, np.inf).min(axis=1)
    bits = link.packet_symbols * np.array([scheme.bits_per_symbol for scheme in SCHEMES])

    power_w = np.full(
        users, np.inf if instance.total_power_w is None else instance.total_power_w / users
    )
    if instance.user_power_w is not None:
        power_w = np.minimum(power_w, instance.user_power_w)
    gains = -np.sort(-instance.gain_to_noise) / instance.subcarriers_per_subchannel
    most_bits = np.zeros(users)
    for used in range(1, max(instance.subchannels // users, 1) + 1):
        with np.errstate(invalid="ignore"):  # No limit on the power, and no gain.
            reached = power_w[:, None] / used * gains[:, :used]
        affordable = (reached[:, :, None] >= least_snr[:, None]) & np.isfinite(least_snr)[:, None]
        most_bits = np.maximum(most_bits, (affordable * bits).max(axis=2).sum(axis=1))
    return most_bits
