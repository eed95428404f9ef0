"""Random instances in the cell of the paper's Table 1."""

from typing import Self

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat, model_validator

from ...channel.arrays import Floats
from ...channel.deployments.cell import Cell
from ...channel.grid import Grid
from ...channel.path_loss import Cost231Hata, PathLoss
from ...channel.streams import Streams
from ...inputs.limits import check_shape
from ..core.scenario import (
    BaseScenario,
    PerUser,
    Size,
    check_not_both,
    check_per_user,
    draw_per_user,
    sum_of_best,
)
from .instance import Instance


class Scenario(Cell, BaseScenario):
    """The paper's cell. Its results need `extra_gain_db: 60`, which its Table 1 does not say."""

    users: Size = 10
    subcarriers: Size = 15
    slots: Size = 5
    demand_bits: PerUser = 800.0
    """Over the whole period."""
    demand_ratio: NonNegativeFloat | None = None
    """In place of `demand_bits`: the share of what a user's fair part of the cells can carry."""
    load: NonNegativeFloat | None = None
    """In place of `demand_bits`: the share of what a user's fair number of cells carries at its
    mean rate. Near 1 the band is crowded, whatever the spread of the users' gains."""
    user_power_w: PerUser = 0.2
    """Limit for a user in each slot."""
    subcarrier_power_w: PositiveFloat = 0.01
    """Limit on each subcarrier."""
    subcarrier_bandwidth_hz: PositiveFloat = 15e3
    slot_s: PositiveFloat = 0.5e-3
    path_loss: PathLoss = Cost231Hata()
    shadowing_db: NonNegativeFloat = 8.0

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        check_shape((self.users, self.subcarriers, self.slots))
        check_per_user("demand_bits", self.demand_bits, self.users)
        check_per_user("user_power_w", self.user_power_w, self.users)
        check_not_both(self, "demand_bits")
        check_not_both(self, "demand_bits", "load")
        check_not_both(self, "load")
        return self

    def draw(self, streams: Streams) -> Instance:
        grid = Grid(self.subcarriers, self.subcarrier_bandwidth_hz, self.slots, self.slot_s)
        gains = self.draw_gains(streams, self.users, grid, self.subcarrier_bandwidth_hz)
        user_power_w = draw_per_user("user_power_w", self.user_power_w, self.users, streams)
        if self.demand_ratio is not None:
            bits = self._cell_bits(gains.gain_to_noise, user_power_w)
            fair_cells = self.subcarriers / self.users * self.slots
            demand_bits = self.demand_ratio * (self._symbols * sum_of_best(bits, fair_cells))
        elif self.load is not None:
            bits = self._cell_bits(gains.gain_to_noise, user_power_w)
            demand_bits = self.load * self._symbols * bits.sum(axis=1) / self.users
        else:
            demand_bits = draw_per_user("demand_bits", self.demand_bits, self.users, streams)
        return Instance(
            gain_to_noise=gains.gain_to_noise,
            demand_bits=demand_bits,
            user_power_w=user_power_w,
            subcarrier_power_w=self.subcarrier_power_w,
            subcarrier_bandwidth_hz=self.subcarrier_bandwidth_hz,
            slot_s=self.slot_s,
        )

    @property
    def _symbols(self) -> float:
        return self.subcarrier_bandwidth_hz * self.slot_s

    def _cell_bits(self, gain_to_noise: Floats, user_power_w: Floats) -> Floats:
        """Per symbol, user × cell, if a user has one in `users` of the cells, evenly in time."""
        width = self.subcarriers / self.users
        power_w = np.minimum(user_power_w / max(width, 1.0), self.subcarrier_power_w)
        return np.log1p(power_w[:, None] * gain_to_noise.reshape(self.users, -1)) / np.log(2)
