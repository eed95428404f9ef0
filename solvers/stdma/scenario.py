"""The random networks of the paper's Section VII, measured networks, and conflict graphs."""

from dataclasses import replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, NegativeFloat, NonNegativeFloat, PositiveFloat, model_validator

from ...channel.arrays import Floats
from ...channel.deployments.links import check_lengths, place_links
from ...channel.fading import Fading, NoFading
from ...channel.measured.nodes import RssiNetwork
from ...channel.path_loss import LogDistance, PathLoss
from ...channel.streams import Streams
from ...channel.units import from_db
from ...inputs.errors import InputError
from ...inputs.limits import check_shape
from ...inputs.parameters import Parameters
from ..core.scenario import (
    BaseScenario,
    PerUser,
    Size,
    Uniform,
    check_not_both,
    check_per_user,
    draw_per_user,
)
from .graphs import Graph
from .instance import Instance
from .network import build_network, unreachable_links


class OneOf(Parameters):
    """A value drawn for each link from a list, all entries equally likely."""

    one_of: Annotated[tuple[NonNegativeFloat, ...], Field(min_length=1)]


_FRAME_SLOTS = 100
_PAPER_DEMANDS = OneOf(one_of=tuple(range(1, 20, 2)))


class Scenario(BaseScenario):
    """The paper's links in a square. It gives no noise power; ours reproduces its Table II."""

    links: Size = 18
    side_m: PositiveFloat = 1000.0
    """Side of the square."""
    min_length_m: NonNegativeFloat = 100.0
    """Least distance from a transmitter to its receiver; at most half of `side_m`."""
    max_length_m: PositiveFloat = 200.0
    """Greatest distance from a transmitter to its receiver."""
    node_sharing: Annotated[float, Field(ge=0, le=1)] = 0.0
    """Chance that a link starts at a node of an earlier link."""
    path_loss: PathLoss = LogDistance(exponent=4.0, reference_loss_db=0.0, reference_m=1.0)
    """Path loss model."""
    shadowing_db: NonNegativeFloat = 0.0
    """Standard deviation of the log-normal shadowing."""
    fading: Fading = NoFading()
    """Fast fading model. A sample holds for the whole frame."""
    measured: RssiNetwork | None = None
    """Links and gains from a measured RSSI matrix, in place of all the parameters above."""
    graph: Graph | None = None
    """A conflict graph to colour, in place of the network and all its radio parameters."""
    noise_w: PositiveFloat = 6e-13
    """Noise power at each receiver."""
    sinr_db: PerUser | NegativeFloat = Uniform(uniform=(10.0, 20.0))
    """SINR threshold of each link."""
    max_power_w: PerUser = 0.1
    """Power limit of each link."""
    demand_slots: PerUser | OneOf | None = None
    """Airtime of each link. Left out, it is one of 1, 3, ..., 19, or a graph's own demand."""
    demand_ratio: NonNegativeFloat | None = None
    """In place of `demand_slots`: the share of a link's fair part of a frame of 100 slots, which it
    shares with the links that it conflicts with."""
    skip_unreachable: bool = False
    """Give no demand to a link that misses its SINR even alone, which makes a frame infeasible."""
    integer: bool = True
    """Whether airtimes are whole slots."""

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        check_lengths((self.min_length_m, self.max_length_m), self.side_m)
        if self.graph and self.measured:
            raise InputError("cannot be combined with measured; give one of them", ("graph",))
        count = self.measured.link_count if self.measured else self.links
        count = self.graph.vertex_count if self.graph else count
        check_shape((count, count))
        check_per_user("sinr_db", self.sinr_db, count)
        check_per_user("max_power_w", self.max_power_w, count)
        if not isinstance(self.demand_slots, OneOf):
            check_per_user("demand_slots", self.demand_slots, count)
        check_not_both(self, "demand_slots")
        return self

    def draw(self, streams: Streams) -> Instance:
        instance = (
            self._draw_colouring(self.graph, streams) if self.graph else self._draw_radio(streams)
        )
        if self.demand_ratio is None:
            return instance
        wanted = np.flatnonzero(instance.demand_slots)
        links = np.setdiff1d(wanted, unreachable_links(instance))
        share = (instance.demand_slots > 0).astype(np.float64)
        share[links] = 1 / build_network(instance, links).conflict.sum(axis=1)
        return replace(instance, demand_slots=self.demand_ratio * _FRAME_SLOTS * share)

    def _draw_radio(self, streams: Streams) -> Instance:
        network = self._draw_network(streams)
        count = len(network["gain"])
        sinr = from_db(draw_per_user("sinr_db", self.sinr_db, count, streams))
        max_power_w = draw_per_user("max_power_w", self.max_power_w, count, streams)
        demand_slots = self._draw_demands(count, streams)
        if self.skip_unreachable:
            demand_slots[network["gain"].diagonal() * max_power_w < sinr * self.noise_w] = 0.0
        return Instance(
            noise_w=np.full(count, self.noise_w),
            sinr=sinr,
            max_power_w=max_power_w,
            demand_slots=demand_slots,
            integer=self.integer,
            **network,
        )

    def _draw_network(self, streams: Streams) -> dict[str, Any]:
        if self.measured:
            gain, nodes = self.measured.link_gains(streams)
            return {"gain": gain, "nodes": nodes}
        length_m = (self.min_length_m, self.max_length_m)
        links = place_links(streams, self.links, self.side_m, length_m, self.node_sharing)
        return {
            "gain": links.draw_gains(streams, self.path_loss, self.shadowing_db, self.fading),
            "nodes": links.nodes if self.node_sharing else None,
            "positions_m": links.positions_m,
        }

    def _draw_colouring(self, graph: Graph, streams: Streams) -> Instance:
        """Neighbours hear each other as loudly as themselves, so both cannot reach an SINR of 2."""
        adjacent, demand_slots = graph.draw(streams)
        count = len(adjacent)
        if self.demand_slots is not None:
            demand_slots = self._draw_demands(count, streams)
        return Instance(
            gain=adjacent + np.eye(count),
            noise_w=np.full(count, 0.1),
            sinr=np.full(count, 2.0),
            max_power_w=np.ones(count),
            demand_slots=demand_slots,
            integer=self.integer,
        )

    def _draw_demands(self, count: int, streams: Streams) -> Floats:
        demand = _PAPER_DEMANDS if self.demand_slots is None else self.demand_slots
        if isinstance(demand, OneOf):
            return streams.per_drop("demand_slots").choice(demand.one_of, count)
        return draw_per_user("demand_slots", demand, count, streams)
