"""Schedules in whole slots, by fixing more and more of the LP's solution."""

import math

import numpy as np

from .greedy import greedy_schedules
from .relaxation import Relaxation
from .schedule import WHOLE, Frame, Schedule

_TRIES = 4
"""Groups to round up, one at a time, before a longer schedule is accepted."""


def offer_rounded(frame: Frame, relaxation: Relaxation) -> None:
    """Report the LP's solution; in whole slots, rounded down and completed greedily."""
    schedule = relaxation.schedule()
    if frame.integer:
        fixed = relaxation.fixed.then(_rounded_down(schedule))
        schedule = fixed.then(next(greedy_schedules(frame, frame.left_by(fixed))))
    if frame.progress.improves(schedule.length):
        frame.offer(schedule)


def dive(frame: Frame, relaxation: Relaxation, *, varied: bool) -> int:
    """Fix whole airtimes, round one more up, and solve the rest again. Returns the LPs solved.

    A `varied` dive chooses at random, fixes less at first, and prices exactly before it gives up.
    """
    progress, rng = frame.progress, frame.progress.budget.rng
    progress.count("dives")
    solved = 0
    while True:
        offer_rounded(frame, relaxation)
        aim = max(_whole_length(relaxation), progress.bound)
        if progress.done or not progress.improves(aim):
            return solved
        schedule, groups = relaxation.schedule(), relaxation.best_groups()
        whole = np.floor(schedule.airtime + WHOLE)
        fraction = schedule.airtime - whole
        if varied:
            fraction *= rng.uniform(0.5, 1.0, fraction.size)
            whole = np.maximum(whole - rng.integers(0, 2, whole.size), 0.0)

        children = []
        for raised in np.argsort(-fraction, kind="stable")[:_TRIES]:
            airtime = whole.copy()
            airtime[raised] = math.ceil(schedule.airtime[raised] - WHOLE) or 1
            fixed = relaxation.fixed.then(
                Schedule(schedule.groups[airtime > 0], airtime[airtime > 0])
            )
            if not frame.left_by(fixed).any():
                frame.offer(fixed)
                return solved
            child = Relaxation(frame, fixed, groups)
            child.solve(proving=False)
            if varied and _whole_length(child) > aim:
                child.solve(proving=True)
            children.append(child)
            solved += 1
            if _whole_length(child) <= aim or progress.budget.expired:
                break
        relaxation = min(children, key=lambda child: child.length)


def _whole_length(relaxation: Relaxation) -> float:
    return math.ceil(relaxation.length - WHOLE)


def _rounded_down(schedule: Schedule) -> Schedule:
    return Schedule(schedule.groups, np.floor(schedule.airtime + WHOLE))
