"""Smart Enumeration, the exact pricing of the paper's Section IV-D."""

import math

import numpy as np

from ....channel.arrays import Bools, Floats
from ..exact.group_search import GroupSearch
from ..exact.schedule import Frame
from .restricted_master import Priced


def enumerate_smartly(frame: Frame, duals: Floats, capped: Bools) -> Priced:
    """Visit the maximal groups of the links with a positive dual, and keep the heaviest.

    As in the paper, only supersets of infeasible groups and subsets of feasible ones are skipped.
    """
    search = GroupSearch(frame.network, np.flatnonzero(duals > 0), duals, -math.inf, maximal=True)
    best, heaviest = np.zeros(duals.size, np.bool_), 0.0
    for groups in search.steps(frame.progress.budget):
        weights = groups @ duals
        for index in np.flatnonzero(weights > heaviest):
            if weights[index] > heaviest and not (groups[index] == capped).all(axis=1).any():
                best, heaviest = groups[index], float(weights[index])
    return Priced(best, heaviest if search.finished else math.inf)
