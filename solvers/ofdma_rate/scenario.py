"""Random instances: those of the paper's section 5.1, or a fading channel for each user."""

import math
from collections.abc import Mapping
from typing import Any, Literal, Self

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat, model_validator

from ...channel.arrays import Floats
from ...channel.deployments.cell import Cell
from ...channel.grid import Grid
from ...channel.streams import Streams
from ...inputs.errors import InputError
from ...inputs.limits import check_shape
from ..core.scenario import BaseScenario, PerUser, Size, check_per_user, draw_per_user
from .instance import Instance, Objective

_LEAST_GAIN_TO_NOISE = 1e-30
"""Per watt. A smaller gain, such as a measured zero, is read as this one: noise must be finite."""


class Scenario(Cell, BaseScenario):
    """The paper's small base station. Any parameter of the cell gives each user a channel."""

    users: Size = 10
    subcarriers: Size = 72
    bandwidth_hz: PositiveFloat = 1.25e6
    """Of each subcarrier."""
    power_w: PositiveFloat = 36.0
    """Limit on the total."""
    channel: Literal["shared", "cell"] = "shared"
    """The paper's noise, which all users share, or a channel for each from the cell."""
    max_noise_w: PositiveFloat = 1e-11
    """Shared noise is uniform between zero and this."""
    demand_ratio: NonNegativeFloat = 0.95
    """Sum over the users of demand divided by the rate that the user would get alone."""
    demand_bps: PerUser | None = None
    """Demands to use in place of those that `demand_ratio` gives."""
    weight: PerUser | None = None
    """What each user's rate counts for in the objective."""
    subcarrier_power_w: PositiveFloat | None = None
    """Limit on each subcarrier."""
    objective: Objective = "rate"
    """The total rate, or the number of users whose demand is met."""

    @model_validator(mode="before")
    @classmethod
    def _choose_channel(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and any(name in Cell.model_fields for name in data):
            return {"channel": "cell", **data}
        return data

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        check_shape((self.users, self.subcarriers))
        check_per_user("demand_bps", self.demand_bps, self.users)
        check_per_user("weight", self.weight, self.users)
        if self.channel == "shared":
            for name in Cell.model_fields:
                self._refuse(name, "has no effect on shared noise; set channel to 'cell'")
        else:
            self._refuse("max_noise_w", "has no effect in a cell; set noise_figure_db")
        if self.demand_bps is not None:
            self._refuse("demand_ratio", "has no effect beside demand_bps; give one of the two")
        if self.objective == "users":
            self._refuse("weight", "weighs rates, so it does not go with objective 'users'")
        return self

    def _refuse(self, name: str, cause: str) -> None:
        # Defaults pass, so that a scenario can be read back from its own full dump.
        if getattr(self, name) != type(self).model_fields[name].default:
            raise InputError(cause, (name,))

    def draw(self, streams: Streams) -> Instance:
        noise_w = self._draw_noise_w(streams)
        weight = self.weight
        return Instance(
            demand_bps=self._draw_demand_bps(streams, noise_w),
            noise_w=noise_w,
            bandwidth_hz=np.full(self.subcarriers, self.bandwidth_hz),
            power_w=self.power_w,
            weight=None if weight is None else draw_per_user("weight", weight, self.users, streams),
            subcarrier_power_w=self.subcarrier_power_w,  # pyright: ignore[reportArgumentType]
            objective=self.objective,
        )

    def _draw_noise_w(self, streams: Streams) -> Floats:
        if self.channel == "shared":
            return self.max_noise_w * (1 - streams.per_sample("noise").random(self.subcarriers))
        grid = Grid(self.subcarriers, self.bandwidth_hz)
        gains = self.draw_gains(streams, self.users, grid, self.bandwidth_hz)
        return 1 / np.maximum(gains.gain_to_noise[:, :, 0], _LEAST_GAIN_TO_NOISE)

    def _draw_demand_bps(self, streams: Streams, noise_w: Floats) -> Floats:
        if self.demand_bps is not None:
            return draw_per_user("demand_bps", self.demand_bps, self.users, streams)
        share = streams.per_drop("demand_share").lognormal(size=self.users)
        alone_bps = self.bandwidth_hz * _capacity_bps_hz(noise_w, self.power_w)
        return self.demand_ratio * alone_bps * share / share.sum()


def _capacity_bps_hz(noise_w: Floats, power_w: float) -> Floats:
    """Σ log2(1 + p/noise) along the last axis, with the power spread by water-filling."""
    floor_w = noise_w - noise_w.min(axis=-1, keepdims=True)
    # Spread over the k best subcarriers, the power stands at heights[k]; the lowest is the true.
    heights_w = (power_w + np.sort(floor_w).cumsum(axis=-1)) / np.arange(1, floor_w.shape[-1] + 1)
    spread_w = np.maximum(heights_w.min(axis=-1, keepdims=True) - floor_w, 0.0)
    return np.log1p(spread_w / noise_w).sum(axis=-1) / math.log(2)
