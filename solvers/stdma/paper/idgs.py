"""Increasing demand greedy scheduling, the paper's Algorithm 1."""

import numpy as np

from ...core.problem import NoOptions
from ...core.progress import Progress
from ..exact.filling import filled
from ..exact.schedule import Frame, Schedule
from ..instance import Instance


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    if frame := Frame.open(instance, progress, proves=False):
        frame.offer(idgs_schedule(frame))


def idgs_schedule(frame: Frame) -> Schedule:
    """Serve the first link that still waits, beside as many of the last as fit, until none waits.

    The links are sorted by demand once, in line 1, and keep their places as their demands shrink.
    """
    left, order = frame.demand.copy(), np.argsort(frame.demand, kind="stable")
    groups, airtime = np.zeros((left.size, left.size), np.bool_), np.zeros(left.size)
    count = 0
    while (rising := order[left[order] > 0]).size and (left_s := frame.progress.budget.remaining_s):
        members = filled(frame.network, np.append(rising[0], rising[:0:-1]), left_s)
        groups[count, members], airtime[count] = True, left[rising[0]]
        left[members] -= airtime[count]
        count += 1
    return Schedule(groups[:count], airtime[:count])
