"""Bounds and schedules for networks in which one search of all groups takes seconds, or for ever.

The LP of any part of the links is a bound, and the time of a search grows with a high power of
their number. So proofs take ever more of the dearest links, by turns with dives.
"""

import math

import numpy as np

from ....channel.arrays import Bools
from ...core import clock
from ...engines.stall import Stall
from .cover import Cover
from .cover_diving import dive_cover
from .discounting import dearest_first, prove_by_discounts
from .filling import LARGE_GROUP
from .schedule import Frame, Schedule

_MANY_LINKS, _SOME_LINKS, _MANY_MEMBERS = 240, 64, 10
_FIRST_ROUNDS, _ROUNDS, _ROUNDS_FOR_PART, _CALMING_ROUNDS = 25, 60, 25, 10
_SEEDS = 200
_LEAST_PRICE = 2e-3
_FIRST_SHARE, _MOST_FIRST_LINKS, _GROWTH = 0.55, 280, 1.4
_TIME_EXPONENT = 10.0
_FIRST_TIME_SHARE, _PLANNED_TIME_SHARE, _LONGEST_TIME_SHARE = 0.2, 0.7, 0.97
"""Of the time that is left, for a proof."""
_WORTH_A_DIVE = 0.05
"""The share of the gap that lies between the LP and the best schedule."""
_TURNS_OF_PATIENCE = 3


def is_crowded(frame: Frame, start: Schedule) -> bool:
    links, members = frame.demand.size, start.groups.sum(axis=1).max()
    if frame.network.pairwise or members > LARGE_GROUP:
        return False
    return links > _MANY_LINKS or (links >= _SOME_LINKS and members >= _MANY_MEMBERS)


def narrow_gap(frame: Frame, start: Schedule) -> Bools:
    """Work until the gap stalls. Returns the groups last in use, the longest first."""
    progress, cover, stall = frame.progress, Cover(frame, start), Stall(_TURNS_OF_PATIENCE)
    links, budget = frame.demand.size, progress.budget
    cover.improve(_FIRST_ROUNDS, _SEEDS)
    _round(frame, cover, quickly=True)
    size = min(math.ceil(_FIRST_SHARE * links), _MOST_FIRST_LINKS)
    proof_s = _prove(frame, cover, size, _FIRST_TIME_SHARE)

    while not progress.done and not stall.stalled(progress.bound - progress.value, 0.0):
        cover.improve(_ROUNDS, _SEEDS)
        _round(frame, cover, quickly=False)
        # The clock has a say only when it leaves no time for two more proofs.
        growth = (_PLANNED_TIME_SHARE * budget.remaining_s / proof_s) ** (1 / _TIME_EXPONENT)
        if growth >= 1 and not progress.done and progress.bound < cover.length:
            size = min(int(size * (growth if growth < _GROWTH**2 else _GROWTH)), links)
            proof_s = _prove(frame, cover, size, _LONGEST_TIME_SHARE)
    return cover.groups[np.argsort(-cover.airtime, kind="stable")]


def _round(frame: Frame, cover: Cover, *, quickly: bool) -> None:
    progress = frame.progress
    room = progress.value - math.ceil(cover.length)
    if not frame.integer:
        frame.offer(Schedule(cover.groups, cover.airtime))
    elif not progress.done and room >= _WORTH_A_DIVE * (progress.value - progress.bound):
        dive_cover(frame, cover, quickly=quickly)


def _prove(frame: Frame, cover: Cover, size: int, time_share: float) -> float:
    """Prove the LP of so many of the dearest links. Returns the time of the search."""
    dearest, demand = dearest_first(cover.prices, frame.demand)[:size], np.zeros_like(frame.demand)
    demand[dearest] = frame.demand[dearest]
    part = cover.for_demand(demand)
    part.improve(_ROUNDS_FOR_PART, _SEEDS)
    part.improve(_CALMING_ROUNDS, 0)
    prices = np.where(part.prices > _LEAST_PRICE, part.prices, 0.0)
    started_s, limit_s = clock.now_s(), time_share * frame.progress.budget.remaining_s
    if limit_s:
        with frame.progress.phase("proof"):
            cover.add(prove_by_discounts(frame, prices, part.groups, limit_s))
    return max(clock.now_s() - started_s, math.ulp(1.0))
