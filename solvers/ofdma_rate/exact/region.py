"""The sets of assignments that the search on prices divides and bounds."""

from typing import NamedTuple

import numpy as np

from ....channel.arrays import Bools, Floats
from ...core.tolerances import FEASIBILITY
from ..system import System

_MAX_DIVISOR, _MAX_SIZE = 8, 64
_COMMENSURATE = 0.01


class Region(NamedTuple):
    """Assignments in which every subcarrier has an owner, if only with no power."""

    allowed: Bools
    """user × subcarrier."""
    size: Floats
    """A whole number for each subcarrier."""
    fewest: Floats
    """The range of the total size of each served user's subcarriers."""
    most: Floats
    optional: Bools
    """The users who may go unserved, with no subcarrier."""
    reward: float
    """For each user served."""


def whole_region(system: System, wet: Bools) -> Region:
    """All assignments, with every user served.

    Only the `wet` subcarriers have a size: one that stays dry would pad a user's total for free.
    """
    users, size = system.demand.size, _sizes(system.bandwidth) * wet
    # Even with each at its cap, a user needs so many subcarriers.
    reach = np.sort(system.max_rate)[:, ::-1].cumsum(axis=1)[system.channel]
    count = (reach < system.demand[:, None] * (1 - FEASIBILITY)).sum(axis=1) + (system.demand > 0)
    fewest = np.append(0.0, np.sort(size).cumsum())[np.minimum(count, size.size)]
    allowed = np.ones((users, size.size), np.bool_)
    return Region(allowed, size, fewest, np.full(users, size.sum()), np.zeros(users, np.bool_), 0.0)


def _sizes(bandwidth: Floats) -> Floats:
    """Bandwidths as small multiples of one unit if they are such, else all 1.

    Any whole numbers are valid to branch on. These make a user's total say most about its rate.
    """
    for divisor in range(1, _MAX_DIVISOR + 1):
        multiple = bandwidth * (divisor / bandwidth.min())
        size = multiple.round()
        if size.max() <= _MAX_SIZE and np.abs(multiple - size).max() <= _COMMENSURATE:
            return size
    return np.ones(bandwidth.size)
