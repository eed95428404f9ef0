"""Random instances in the cell of the paper's section VI."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from ...channel.arrays import Floats
from ...channel.deployments.cell import Cell
from ...channel.estimation import split_gain
from ...channel.grid import Grid
from ...channel.path_loss import LogDistance, PathLoss
from ...channel.streams import Streams
from ...inputs.errors import InputError
from ...inputs.limits import check_shape
from ..core.scenario import (
    BaseScenario,
    PerUser,
    Size,
    Uniform,
    check_not_both,
    check_per_user,
    draw_per_user,
)
from .instance import Instance

_REFERENCE_POWER_W = 10**1.6
"""46 dBm, a macro cell's. The problem has no limit on power, and a load needs one to refer to."""


class Scenario(Cell, BaseScenario):
    """The paper's cell. It gives no path loss at 1 m; 45 dB fits the thresholds of its Table I."""

    users: Size = 12
    subcarriers: Size = 8
    demand_bps_hz: PerUser = Uniform(uniform=(1.0, 10.0))
    """Over all subcarriers, per hertz of one of them."""
    demand_ratio: NonNegativeFloat | None = None
    """In place of `demand_bps_hz`: the share of what a user's fair part of the band carries at its
    mean gain, with 46 dBm over the whole band."""
    error_variance: Annotated[float, Field(ge=0, le=1)] = 0.1
    """κ², the share of the mean channel gain that lies in the estimate's error."""
    estimate_variance: PositiveFloat | None = None
    """The mean of the estimated gain, as a share of the mean gain. By default 1 − κ²."""
    outage: PerUser = Uniform(uniform=(1e-5, 0.1))
    """The required probability of outage. A range is drawn for each user and subcarrier."""
    access: Literal["noma", "oma"] = "noma"
    """`oma` cuts the same band into as many subcarriers as users, with one user on each."""
    naive: bool = False
    """Plan as if the estimate were exact. Outage is still measured with the true error."""
    placement: Literal["distance", "area"] = "distance"
    """Whether users are uniform in distance, as in the paper, or by area."""
    subcarrier_bandwidth_hz: PositiveFloat = 15e3
    radius_m: PositiveFloat = 500.0
    min_distance_m: NonNegativeFloat = 30.0
    path_loss: PathLoss = LogDistance(exponent=3.6, reference_loss_db=45.0, reference_m=1.0)
    noise_figure_db: float = 4.24
    """Noise figure of the receiver. The default gives the paper's −128 dBm in 15 kHz."""

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        check_shape((self.users, self.users if self.access == "oma" else self.subcarriers))
        check_per_user("demand_bps_hz", self.demand_bps_hz, self.users)
        check_per_user("outage", self.outage, self.users)
        check_not_both(self, "demand_bps_hz")
        outages = np.array(self.outage.uniform if isinstance(self.outage, Uniform) else self.outage)
        if not ((outages > 0) & (outages < 1)).all():
            raise InputError("must lie strictly between 0 and 1", ("outage",))
        return self

    def draw(self, streams: Streams) -> Instance:
        subcarriers = self.users if self.access == "oma" else self.subcarriers
        width = self.subcarriers / subcarriers
        bandwidth_hz = width * self.subcarrier_bandwidth_hz
        gains = self.draw_gains(streams, self.users, Grid(subcarriers, bandwidth_hz), bandwidth_hz)
        estimate, error = split_gain(
            gains.gain_to_noise[:, :, 0], gains.mean_gain_to_noise[:, None], self.error_variance
        )
        if self.estimate_variance is not None:
            estimate = self.estimate_variance * gains.gain_to_noise[:, :, 0]
        if self.demand_ratio is None:
            demand_bps_hz = draw_per_user("demand_bps_hz", self.demand_bps_hz, self.users, streams)
        else:
            snr = gains.mean_gain_to_noise * _REFERENCE_POWER_W / subcarriers
            demand_bps_hz = self.demand_ratio * self.subcarriers / self.users * np.log2(1 + snr)
        return Instance(
            estimated_gain_to_noise=estimate,
            error_to_noise=np.zeros_like(error) if self.naive else error,
            true_error_to_noise=error if self.naive else None,
            outage=self._draw_outage(streams, subcarriers),
            demand_bps_hz=demand_bps_hz / width,
            users_per_subcarrier=1 if self.access == "oma" else 2,
        )

    def draw_distances_m(self, streams: Streams, users: int) -> Floats:
        if self.placement == "area":
            return super().draw_distances_m(streams, users)
        share = 1.0 - streams.per_drop("placement").random(users)
        return self.min_distance_m + share * (self.radius_m - self.min_distance_m)

    def _draw_outage(self, streams: Streams, subcarriers: int) -> Floats:
        shape = (self.users, subcarriers)
        if isinstance(self.outage, Uniform):
            return streams.per_drop("outage").uniform(*self.outage.uniform, size=shape)
        return np.broadcast_to(np.reshape(self.outage, (-1, 1)), shape)
