"""Random instances in the cell of the paper's Table 1."""

from typing import Self

from pydantic import NonNegativeFloat, PositiveFloat, model_validator

from ...channel.deployments.cell import Cell
from ...channel.grid import Grid
from ...channel.path_loss import Cost231Hata, PathLoss
from ...channel.streams import Streams
from ...inputs.limits import check_shape
from ..core.scenario import BaseScenario, PerUser, Size, check_per_user, draw_per_user
from .instance import Instance


class Scenario(Cell, BaseScenario):
    """The paper's cell. Its results need `extra_gain_db: 60`, which its Table 1 does not say."""

    users: Size = 10
    subcarriers: Size = 15
    slots: Size = 5
    demand_bits: PerUser = 800.0
    """Over the whole period."""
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
        return self

    def draw(self, streams: Streams) -> Instance:
        grid = Grid(self.subcarriers, self.subcarrier_bandwidth_hz, self.slots, self.slot_s)
        gains = self.draw_gains(streams, self.users, grid, self.subcarrier_bandwidth_hz)
        return Instance(
            gain_to_noise=gains.gain_to_noise,
            demand_bits=draw_per_user("demand_bits", self.demand_bits, self.users, streams),
            user_power_w=draw_per_user("user_power_w", self.user_power_w, self.users, streams),
            subcarrier_power_w=self.subcarrier_power_w,
            subcarrier_bandwidth_hz=self.subcarrier_bandwidth_hz,
            slot_s=self.slot_s,
        )
