"""The scenarios in common use: Rayleigh gains, links in a square, and measured networks."""

from typing import Any, Literal, Self

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat, model_validator

from ...channel.deployments.links import check_lengths, independent_gains, place_links
from ...channel.fading import Fading, NoFading, Rayleigh
from ...channel.measured.nodes import RssiNetwork
from ...channel.path_loss import Itu1411, PathLoss
from ...channel.streams import Streams
from ...channel.units import from_db
from ...inputs.errors import InputError
from ...inputs.limits import check_shape
from ..core.scenario import BaseScenario, PerUser, Size, check_per_user, draw_per_user
from .instance import Instance

_OF_SQUARE = ("side_m", "min_length_m", "max_length_m", "path_loss", "shadowing_db")


class Scenario(BaseScenario):
    """By default that of Sun et al. The square's defaults are those of Cui, Shen and Yu."""

    links: Size = 10
    layout: Literal["independent", "square"] = "independent"
    """`independent`: every gain has the mean 1. `square`: links are placed in one."""
    side_m: PositiveFloat = 1000.0
    """Side of the square."""
    min_length_m: NonNegativeFloat = 2.0
    """Least distance from a transmitter to its receiver; at most half of `side_m`."""
    max_length_m: PositiveFloat = 65.0
    """Greatest such distance. Lengths are uniform between the two."""
    path_loss: PathLoss = Itu1411()
    """Path loss model in the square."""
    shadowing_db: NonNegativeFloat = 0.0
    """Standard deviation of the log-normal shadowing in the square."""
    fading: Fading | None = None
    """Fast fading model. By default Rayleigh for independent gains, and none in the square."""
    measured: RssiNetwork | None = None
    """Links and gains from a measured RSSI matrix, in place of all the parameters above."""
    direct_gain_db: float = 0.0
    """Added to the gain of each link's own path, as by its antennas."""
    noise_w: PositiveFloat = 1.0
    """Noise power at each receiver."""
    max_power_w: PerUser = 1.0
    """Power limit of each link."""
    weight: PerUser = 1.0
    """What each link's rate counts for."""
    snr_gap_db: float = 0.0
    """Gap to capacity."""
    on_off: bool = False
    """Whether each power is either 0 or the most."""

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        changed = [key for key, value in self if value != type(self).model_fields[key].default]
        for key in changed:
            if self.measured and key in ("links", "layout", "fading", *_OF_SQUARE):
                raise InputError("has no effect beside measured; give one of the two", (key,))
            if key in _OF_SQUARE and self.layout != "square":
                raise InputError("has no effect unless layout is square", (key,))
        check_lengths((self.min_length_m, self.max_length_m), self.side_m)
        count = self.measured.link_count if self.measured else self.links
        check_shape((count, count))
        check_per_user("max_power_w", self.max_power_w, count)
        check_per_user("weight", self.weight, count)
        return self

    def draw(self, streams: Streams) -> Instance:
        network = self._draw_network(streams)
        count = len(gain := network["gain"])
        np.fill_diagonal(gain, gain.diagonal() * from_db(self.direct_gain_db))
        return Instance(
            noise_w=np.full(count, self.noise_w),
            max_power_w=draw_per_user("max_power_w", self.max_power_w, count, streams),
            weight=draw_per_user("weight", self.weight, count, streams),
            snr_gap=float(from_db(self.snr_gap_db)),
            on_off=self.on_off,
            **network,
        )

    def _draw_network(self, streams: Streams) -> dict[str, Any]:
        if self.measured:
            gain, nodes = self.measured.link_gains(streams)
            # A node cannot hear while it sends: its own signal arrives without any loss.
            return {"gain": np.where(nodes[:, None, 1] == nodes[:, 0], 1.0, gain)}
        if self.layout == "independent":
            return {"gain": independent_gains(streams, self.links, self.fading or Rayleigh())}
        length_m = (self.min_length_m, self.max_length_m)
        links = place_links(streams, self.links, self.side_m, length_m, by_area=False)
        fading = self.fading or NoFading()
        gain = links.draw_gains(streams, self.path_loss, self.shadowing_db, fading)
        return {"gain": gain, "positions_m": links.positions_m}
