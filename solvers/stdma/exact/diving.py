"""Schedules in whole slots, by fixing more and more of the LP's solution."""

import math
from collections.abc import Iterator

import numpy as np

from ...engines.tolerances import INTEGRALITY
from .greedy import greedy_schedules
from .relaxation import Relaxation
from .schedule import Frame, Schedule

_TRIES = 4
"""Groups to round up, one at a time, before a longer schedule is accepted."""


def offer_rounded(frame: Frame, relaxation: Relaxation) -> None:
    """Report the LP's solution; in whole slots, rounded down and completed greedily."""
    schedule = relaxation.schedule()
    if frame.integer:
        fixed = relaxation.fixed.then(
            Schedule(schedule.groups, np.floor(schedule.airtime + INTEGRALITY))
        )
        schedule = fixed.then(next(greedy_schedules(frame, frame.left_by(fixed))))
    if frame.progress.improves(schedule.length):
        frame.offer(schedule)


def dive(frame: Frame, relaxation: Relaxation, *, varied: bool) -> None:
    """Fix whole airtimes, round one more up, and solve the rest again, while that can improve.

    A `varied` dive chooses at random, fixes less at a time, and prices exactly before it gives up.
    """
    progress = frame.progress
    progress.count("dives")
    while not progress.done:
        aim = max(_whole_length(relaxation), progress.bound)
        if not progress.improves(aim):
            return
        groups, children = relaxation.best_groups(), []
        for fixed in _roundings(relaxation, progress.budget.rng if varied else None):
            if not frame.left_by(fixed).any():
                frame.offer(fixed)
                return
            child = Relaxation(frame, fixed, groups)
            child.solve(proving=False)
            if varied and _whole_length(child) > aim:
                child.solve(proving=True)
            children.append(child)
            if _whole_length(child) <= aim or progress.budget.expired:
                break
        if not children:
            return
        relaxation = min(children, key=lambda child: child.length)
        offer_rounded(frame, relaxation)


def _roundings(relaxation: Relaxation, rng: np.random.Generator | None) -> Iterator[Schedule]:
    """Longer fixed parts. Each rounds up one of the groups that are nearest to their next slot."""
    schedule = relaxation.schedule()
    whole = np.floor(schedule.airtime + INTEGRALITY)
    fraction = schedule.airtime - whole
    if rng:
        fraction *= rng.uniform(0.5, 1.0, fraction.size)
        whole = np.maximum(whole - rng.integers(0, 2, whole.size), 0.0)
    for raised in np.argsort(-fraction, kind="stable")[:_TRIES]:
        airtime = whole.copy()
        airtime[raised] = max(math.ceil(schedule.airtime[raised] - INTEGRALITY), 1)
        yield relaxation.fixed.then(Schedule(schedule.groups, airtime).used())


def _whole_length(relaxation: Relaxation) -> float:
    return math.ceil(relaxation.length - INTEGRALITY)
