"""Combined sum criterion removal, the heuristic pricing of the paper's Section VI-A."""

import numpy as np

from ....channel.arrays import Bools, Floats
from ..exact.filling import filled, least_powers
from ..exact.schedule import Frame

_SHARED_NODE = 1e100
"""Stands for an infinite coupling, so that of two sums the one with more of them is greater."""


def remove_by_sums(frame: Frame, duals: Floats) -> Bools:
    """Remove links with a positive dual until the rest are feasible, then make the group maximal.

    Links with a negative dual, which only branching brings about, stay out.
    """
    network, budget, group = frame.network, frame.progress.budget, duals > 0
    coupling = np.minimum(network.coupling, _SHARED_NODE)
    while (members := np.flatnonzero(group)).size and (left_s := budget.remaining_s):
        power_w = least_powers(network, group, 1.0, left_s)
        if power_w.size:
            blame = power_w - network.limit_w[members]
            if blame.max() <= 0:
                break
        else:
            blame = np.maximum(coupling @ group, group @ coupling)[members]
        group[members[blame.argmax()]] = False

    ranking = np.argsort(-duals, kind="stable")
    maximal = np.zeros_like(group)
    order = np.append(members, ranking[duals[ranking] >= 0])
    maximal[filled(network, order, budget.remaining_s)] = True
    return maximal
