"""Greedy schedules, each of which favours the links that the one before served last."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from pydantic import PositiveInt

from ....channel.arrays import Floats
from ....inputs.parameters import Parameters
from ...core.progress import Progress
from ..instance import Instance
from .filling import new_filling
from .packing import pack_links
from .schedule import Frame, Schedule

_URGENCY_STEP = 0.2
_LATENESS_EXPONENT = 8


class Options(Parameters):
    passes: PositiveInt = 32
    """Schedules to build, of which the shortest is kept."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    if frame := Frame.open(instance, progress, proves=False):
        frame.offer(best_greedy(frame, options.passes))


def best_greedy(frame: Frame, passes: int) -> Schedule:
    """The shortest of so many schedules. The first is made even if the time is up."""
    progress, best = frame.progress, Schedule.one_by_one(frame.demand)
    for schedule in islice(greedy_schedules(frame, frame.demand), passes):
        progress.count("passes")
        best = min(best, schedule, key=lambda candidate: candidate.length)
        if best.length <= progress.bound or progress.budget.expired:
            break
    return best


def greedy_schedules(frame: Frame, demand: Floats) -> Iterator[Schedule]:
    """Schedules for `demand` without end, by squeaky wheel optimisation (Joslin and Clements)."""
    links, filling, budget = demand.size, new_filling(frame.network), frame.progress.budget
    urgency, finish = np.ones(links), np.empty(links)
    while True:
        groups, airtime = np.zeros((links, links), np.bool_), np.empty(links)
        left_s = (budget.remaining_s + budget.with_overtime_s) / 2
        count = pack_links(frame.network, filling, demand, urgency, left_s, groups, airtime, finish)
        yield Schedule(groups[:count], airtime[:count])
        lateness = (finish / finish.max()) ** _LATENESS_EXPONENT
        urgency *= 1 + _URGENCY_STEP * lateness * budget.rng.random(links)
        urgency /= urgency.max()
