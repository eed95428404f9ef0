"""Networks of point-to-point links in a square, and the gains between them."""

import math
from dataclasses import dataclass

import numpy as np

from ...inputs.errors import InputError
from ..arrays import Floats, Ints
from ..fading import Fading
from ..grid import Grid
from ..path_loss import PathLoss
from ..shadowing import shadowing_gain
from ..streams import Streams
from ..units import from_db
from .geometry import ring_distances_m

_NEAREST_M = 1e-3
"""Path loss has no value at distance 0, which occurs between links that share a node."""


@dataclass(frozen=True)
class Links:
    """Directed links between nodes in the plane."""

    node_positions_m: Floats
    """node × (x, y)."""
    nodes: Ints
    """link × (transmitter, receiver)."""

    @property
    def positions_m(self) -> Floats:
        """link × (x and y of the transmitter, x and y of the receiver)."""
        return self.node_positions_m[self.nodes].reshape(-1, 4)

    def draw_gains(
        self, streams: Streams, path_loss: PathLoss, shadowing_db: float, fading: Fading
    ) -> Floats:
        """Power gains, receiver × transmitter. Shadowing belongs to the drop, fading to the sample.

        Both are independent between paths. Links from one transmitter share its paths.
        """
        count = len(self.nodes)
        x_m, y_m = self.node_positions_m.T
        transmitter, receiver = self.nodes.T
        distance_m = np.hypot(
            x_m[receiver, None] - x_m[transmitter], y_m[receiver, None] - y_m[transmitter]
        )
        shadowing = shadowing_gain(streams.per_drop("shadowing"), (count**2,), shadowing_db)
        amplitude = fading.coefficients(streams.per_sample("fading"), count**2, Grid()).ravel()
        variation = shadowing * np.abs(amplitude) ** 2
        loss_db = path_loss.loss_db(np.maximum(distance_m, _NEAREST_M))
        return from_db(-loss_db) * variation[_path_numbers(transmitter)]


def independent_gains(streams: Streams, count: int, fading: Fading) -> Floats:
    """Power gains of mean 1, receiver × transmitter. More links extend a sample."""
    amplitude = fading.coefficients(streams.per_sample("fading"), count**2, Grid()).ravel()
    return np.abs(amplitude[_path_numbers(np.arange(count))]) ** 2


def check_lengths(length_m: tuple[float, float], side_m: float) -> None:
    """Refuse what `place_links` cannot place, by the names of a scenario's parameters."""
    if length_m[0] > length_m[1]:
        raise InputError(f"must be at least min_length_m, {length_m[0]}", ("max_length_m",))
    if length_m[0] > side_m / 2:
        raise InputError(f"must be at least twice min_length_m, {length_m[0]}", ("side_m",))


def place_links(
    streams: Streams,
    count: int,
    side_m: float,
    length_m: tuple[float, float],
    sharing: float = 0.0,
    *,
    by_area: bool = True,
) -> Links:
    """Transmitters uniform in the square, each receiver uniform in its ring within the square.

    With probability `sharing` a link starts at a node of an earlier link instead. The least
    length may be at most half the side, so that a good part of every ring lies in the square.
    Receivers are uniform `by_area`, or else in their distance.
    """
    starts_m = side_m * streams.per_drop("transmitters").random((count, 2))
    choices = streams.per_drop("sharing").random((count, 2))
    rng = streams.per_drop("receivers")
    positions_m: list[Floats] = []
    nodes = np.empty((count, 2), np.int64)
    for link, (chance, pick) in enumerate(choices):
        if link and chance < sharing:
            transmitter = int(pick * len(positions_m))
        else:
            transmitter = len(positions_m)
            positions_m.append(starts_m[link])
        nodes[link] = transmitter, len(positions_m)
        positions_m.append(
            _place_receiver(rng, positions_m[transmitter], side_m, length_m, by_area)
        )
    return Links(np.array(positions_m), nodes)


def _place_receiver(
    rng: np.random.Generator,
    centre_m: Floats,
    side_m: float,
    length_m: tuple[float, float],
    by_area: bool,
) -> Floats:
    longest_m = min(length_m[1], math.hypot(side_m, side_m))
    while True:
        angle = rng.uniform(0.0, 2 * math.pi)
        ends_m = (length_m[0], longest_m)
        distance_m = ring_distances_m(rng, 1, *ends_m) if by_area else rng.uniform(*ends_m, 1)
        position_m = centre_m + distance_m * (math.cos(angle), math.sin(angle))
        if position_m.min() >= 0 and position_m.max() <= side_m:
            return position_m


def _path_numbers(transmitter: Ints) -> Ints:
    """Number the paths among the first k links below k², so that more links extend a drop."""
    _, first_link, node = np.unique(transmitter, return_index=True, return_inverse=True)
    row, column = np.arange(transmitter.size)[:, None], first_link[node]
    shell = np.maximum(row, column)
    return shell * (shell + 1) + row - column
