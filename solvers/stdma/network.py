"""Which links can transmit together, in the terms of the paper's Section IV-C.

A group is feasible if p = floor + coupling·p has a positive solution within the power limits.
That solution is then the least power of every link, and every subset of the group is feasible.

Who may be in a group is the checker's decision, so the network has its slack on SINRs and powers.
It has a rounding error more: an elimination is exact for couplings that are off by so little, and
so no cancellation, however severe, can cut off a group that the checker takes.
"""

from typing import NamedTuple

import numpy as np

from ...channel.arrays import Bools, Floats, Ints
from ..core.tolerances import LEAST, MOST, ROUNDING
from .instance import Instance

SINR_SHARE = LEAST * (1 - ROUNDING)
"""Of a link's threshold, that the network asks for."""


class Network(NamedTuple):
    """Links that each reach their SINR alone."""

    coupling: Floats
    """The paper's D·B: the watts that link i needs for each watt of link j; ∞ at a shared node."""
    floor_w: Floats
    """The power that a link needs alone."""
    limit_w: Floats
    conflict: Bools
    """The pairs that are not feasible. A link conflicts with itself, so it joins a group once."""
    pairwise: bool
    """Whether every group without a conflict is known to be feasible, as in graph colouring."""


def unreachable_links(instance: Instance) -> Ints:
    """The links with demand that miss their SINR even alone. Without any, a schedule exists."""
    with np.errstate(over="ignore", invalid="ignore"):
        reached = instance.gain.diagonal() * (instance.max_power_w * MOST) / instance.noise_w
    reachable = reached >= instance.sinr * LEAST
    return np.flatnonzero((instance.demand_slots > 0) & ~reachable)


def build_network(instance: Instance, links: Ints) -> Network:
    """The network of these links, none of which is unreachable."""
    floor_w, limit_w = _floor_w(instance)[links], _limit_w(instance)[links]
    gain = _square(instance.gain, links)
    with np.errstate(over="ignore", invalid="ignore"):
        coupling = gain / gain.diagonal()[:, None] * (instance.sinr[links, None] * SINR_SHARE)
        if instance.nodes is not None:
            for ends in instance.nodes[links].T:
                for other_ends in instance.nodes[links].T:
                    coupling[ends[:, None] == other_ends] = np.inf
        np.fill_diagonal(coupling, 0.0)

        determinant = 1 - coupling * coupling.T
        copes = floor_w[:, None] + coupling * floor_w <= limit_w[:, None] * determinant
        conflict = ~(copes & copes.T)
        np.fill_diagonal(conflict, True)

        # Powers that withstand all compatible links at once serve every group without a conflict.
        mild = np.where(conflict, 0.0, coupling)
        trials_w = (limit_w, np.minimum(limit_w, 2 * floor_w))
        pairwise = any((floor_w + mild @ power_w < power_w).all() for power_w in trials_w)
    return Network(coupling, floor_w, limit_w, conflict, pairwise)


def restrict(network: Network, links: Ints) -> Network:
    """The network of some of the links, numbered in the order given."""
    return Network(
        _square(network.coupling, links),
        network.floor_w[links],
        network.limit_w[links],
        _square(network.conflict, links),
        network.pairwise,
    )


def _square(matrix: np.ndarray, links: Ints) -> np.ndarray:
    return matrix.take(links, axis=0).take(links, axis=1)


def _floor_w(instance: Instance) -> Floats:
    with np.errstate(divide="ignore", over="ignore"):
        return instance.noise_w / instance.gain.diagonal() * (instance.sinr * SINR_SHARE)


def _limit_w(instance: Instance) -> Floats:
    with np.errstate(over="ignore"):
        return np.minimum(instance.max_power_w * MOST * (1 + ROUNDING), np.finfo(np.float64).max)
