"""Schedules in whole slots for a crowded network, by fixing the longest groups of a `Cover`."""

from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats
from .cover import Cover
from .schedule import Frame, Schedule

_SHARE_FIXED, _QUICK_SHARE_FIXED = 0.03, 0.15
"""Of the length that is left, in each step."""
_LONG_AIRTIME = 4.0
_SEEDS = 24
_STEPS_TIMES_LINKS = 40_000
"""Once a dive has taken this many steps, it no longer turns back."""
_NOISE_SLOTS = 0.3
"""By how much a cover may overstate its length."""
_MARK_EVERY = 0.7
"""The share of the demand that is left at one mark when the next is set."""
_TURNING_BACK = 0.5
"""The chance of going back by yet another mark."""


class _State(NamedTuple):
    fixed: Schedule
    cover: Cover


def dive_cover(frame: Frame, cover: Cover, *, quickly: bool) -> None:
    """Report the schedules that a dive finds.

    Nearly all that a dive loses against the LP, it loses in its last slots. So where it cannot beat
    the best schedule, it turns back a little, and tries again.
    """
    progress, links = frame.progress, frame.demand.size
    share = _QUICK_SHARE_FIXED if quickly else _SHARE_FIXED
    steps_left = 0 if quickly else _STEPS_TIMES_LINKS // links
    state = _State(Schedule.empty(links), cover)
    marks = [state]
    progress.count("dives")
    while not progress.budget.expired:
        state, steps_left = _step(state, share), steps_left - 1
        fixed, left = state
        if not left.demand.any():
            frame.offer(fixed)
        elif steps_left <= 0 or fixed.length + left.length <= progress.value - 1 + _NOISE_SLOTS:
            if left.demand.sum() <= _MARK_EVERY * marks[-1].cover.demand.sum():
                marks.append(state)
            continue
        if steps_left <= 0 or progress.done or progress.value - 1 < cover.length - _NOISE_SLOTS:
            return
        del marks[max(len(marks) - progress.budget.rng.geometric(1 - _TURNING_BACK), 1) :]
        state = marks[-1]


def _step(state: _State, share: float) -> _State:
    slots = _next_slots(state.cover, share)
    more = Schedule(state.cover.groups, slots).used()
    left = state.cover.for_demand(np.maximum(state.cover.demand - more.served, 0.0))
    left.airtime = np.maximum(left.airtime - slots, 0.0)
    if left.demand.any():
        left.improve(1, _SEEDS)
    return _State(state.fixed.then(more), left)


def _next_slots(cover: Cover, share: float) -> Floats:
    """For each group. A part of a long airtime is safe to fix; of short ones, the longest are."""
    claim = np.where(cover.groups.any(axis=1), cover.airtime, -np.inf)
    if claim.max() * share >= 1:
        return np.floor(cover.airtime / _LONG_AIRTIME)
    slots, left = np.zeros(claim.size), cover.demand.copy()
    for _ in range(max(1, int(share * cover.airtime.sum()))):
        longest = claim.argmax()
        claim[longest] -= 1
        if (left[cover.groups[longest]] > 0).any():
            slots[longest] += 1
            left -= cover.groups[longest]
    return slots
