"""The shortest schedule, with proof.

Nearly always the optimum is the LP's value rounded up, and a dive finds it. For the rest, three
searches take turns: more dives, branching on the groups that can still help, which suits
large demands, and branching on slots, which suits small ones and is complete.
A crowded network starts with rougher and faster means.
"""

import numpy as np

from ...core.problem import NoOptions
from ...core.progress import Progress
from ..instance import Instance
from .crowded import is_crowded, narrow_gap
from .diving import dive, offer_rounded
from .greedy import best_greedy
from .group_search import heavy_clique
from .group_tree import solve_over_groups
from .relaxation import Relaxation
from .schedule import Frame, Schedule
from .slot_branching import branch_on_slots

_GREEDY_PASSES, _MOST_PASSES = 8, 500
_ROUNDS_PER_OFFER = 16
_FIRST_ROUNDS = 64.0
_EVEN_FRAME_SLOTS = 14
_SHARE_RANGE = (0.1, 100.0)
_FIRST_GROUP_ROUNDS = 512
_ROUNDS_PER_GROUP_NODE = 8
_GROUP_GROWTH = 4


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    frame = Frame.open(instance, progress, proves=True)
    if frame is None:
        return
    # Links that conflict pairwise take turns.
    clique = heavy_clique(frame.network, frame.demand, progress.budget)
    frame.prove(float(frame.demand @ clique), clique.astype(np.float64))
    # Where only pairs conflict, passes are cheap and often reach the clique's bound.
    passes = min(frame.demand.size, _MOST_PASSES) if frame.network.pairwise else _GREEDY_PASSES
    start = best_greedy(frame, passes)
    frame.offer(start)
    groups = narrow_gap(frame, start) if is_crowded(frame, start) else start.groups
    if progress.done:
        return

    root = Relaxation(frame, Schedule.empty(frame.demand.size), groups)
    # A good schedule comes first: the proof can take long, and need only reach that schedule.
    _generate(frame, root, proving=False)
    if frame.integer:
        dive(frame, root, varied=False)
    if not progress.done:
        _generate(frame, root, proving=True)
    if frame.integer and not progress.done:
        _close_gap(frame, root)


def _generate(frame: Frame, root: Relaxation, *, proving: bool) -> None:
    for rounds, _ in enumerate(root.rounds(proving=proving), 1):
        frame.prove(root.bound, root.prices)
        if rounds % _ROUNDS_PER_OFFER == 0:
            offer_rounded(frame, root)
        if frame.progress.done:
            break
    frame.prove(root.bound, root.prices)
    offer_rounded(frame, root)


def _close_gap(frame: Frame, root: Relaxation) -> None:
    """Each node of the tree earns the other searches some rounds of column generation.

    The tree is as deep as the frame is long, so in a long frame they get nearly all the work.
    """
    progress = frame.progress
    share = float(np.clip((progress.value / _EVEN_FRAME_SLOTS) ** 2, *_SHARE_RANGE))
    earned, spent, next_groups = _FIRST_ROUNDS, 0.0, _FIRST_GROUP_ROUNDS

    def take_turn() -> None:
        nonlocal earned, spent, next_groups
        earned += share
        while spent < earned and not progress.done:
            before = progress.counters["iterations"]
            dive(frame, root, varied=True)
            spent += 1 + progress.counters["iterations"] - before
            if spent >= next_groups and not progress.done:
                solve_over_groups(
                    frame, root, int(next_groups * min(share, 1) / _ROUNDS_PER_GROUP_NODE)
                )
                next_groups *= _GROUP_GROWTH

    branch_on_slots(frame, root, take_turn)
