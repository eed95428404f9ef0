"""Closes the gap by a MIP over all the groups that a shorter schedule could contain."""

import math
from itertools import islice

import numpy as np

from ....channel.arrays import Bools
from ...core import clock
from ...engines.model import ModelBuilder
from .relaxation import Relaxation
from .schedule import Frame, Schedule
from .slot_branching import useful_groups

_NONZEROS_PER_NODE = 250
_MAX_NONZEROS = 300_000
_TRUSTED_LENGTH = 1e7
"""Up to here, the back end's tolerances are far below one slot."""
_BOUND_TOLERANCE = 1e-3
"""In slots. Taken off the back end's bound before it is rounded up."""


def solve_over_groups(frame: Frame, root: Relaxation, effort: int) -> None:
    """Search `effort` nodes, unless the groups are too many for so much work."""
    progress, longest = frame.progress, frame.longest_useful
    search = useful_groups(frame, root)
    found, nonzeros = [Schedule.empty(frame.demand.size).groups], 0
    for groups in islice(search.steps(progress.budget), effort):
        found.append(groups.copy())
        if (nonzeros := nonzeros + groups.sum()) > min(_NONZEROS_PER_NODE * effort, _MAX_NONZEROS):
            return
    if not search.finished:
        return
    groups = np.concatenate(found)
    if groups.any(axis=0).all():
        with progress.phase("mip"):
            _solve(frame, groups, longest, effort)
    else:
        progress.prove(longest + 1)


def _solve(frame: Frame, groups: Bools, longest: float, max_nodes: int) -> None:
    # Few instances get here, and loading OR-Tools is start-up, which no solver's time includes.
    with clock.paused():
        from ...engines.mip import solve_mip

    builder = ModelBuilder()
    most = (groups * frame.demand).max(axis=1)
    airtime = builder.add_variables(np.ones(len(groups)), upper=most, integer=True)
    served = builder.add_rows(frame.demand.size, lower=frame.demand)
    group, link = np.nonzero(groups)
    builder.add_terms(served[link], airtime[group])
    builder.add_terms(builder.add_rows(1, upper=longest), airtime)
    result = solve_mip(builder.build(), frame.progress.budget.remaining_s, max_nodes=max_nodes)
    if result.x is not None:
        frame.offer(Schedule(groups, np.round(result.x)))
    if longest <= _TRUSTED_LENGTH and result.bound > 0:
        frame.progress.prove(math.ceil(min(result.bound, longest + 1) - _BOUND_TOLERANCE))
