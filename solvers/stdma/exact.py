"""The shortest schedule, with proof.

Nearly always the optimum is the LP's value rounded up, and a dive finds it. For the rest, three
searches take turns with growing effort: more dives, a MIP over the groups that can still help,
which suits large demands, and branching on slots, which suits small ones and is complete.
"""

from itertools import count, islice

import numpy as np

from ..core.problem import NoOptions
from ..core.progress import Progress
from .diving import dive, offer_rounded
from .greedy import greedy_schedules, offer_greedy
from .group_mip import solve_over_groups
from .group_search import GroupSearch
from .instance import Instance
from .relaxation import Relaxation
from .schedule import Frame, Schedule
from .slot_branching import branch_on_slots

_CLIQUE_STEPS = 5
_LINKS_PER_PASS = 4
_ROUNDS_PER_OFFER = 16
_FIRST_EFFORT = 32
_EFFORT_GROWTH = 4


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    frame = Frame.open(instance, progress, proves=True)
    if frame is None:
        return
    _prove_by_clique(frame)
    offer_greedy(frame, 1 + frame.demand.size // _LINKS_PER_PASS)
    if progress.done:
        return

    start = next(greedy_schedules(frame, frame.demand))
    root = Relaxation(frame, Schedule.empty(frame.demand.size), start.groups)
    # A good schedule comes first: the proof can take long, and need only reach that schedule.
    _generate(frame, root, proving=False)
    if frame.integer:
        dive(frame, root, varied=False)
    if not progress.done:
        _generate(frame, root, proving=True)
    if frame.integer:
        _close_gap(frame, root)


def _prove_by_clique(frame: Frame) -> None:
    """Links that conflict pairwise take turns. They form a group of the complementary network."""
    links = np.arange(frame.demand.size)
    compatible = ~frame.network.conflict
    np.fill_diagonal(compatible, True)
    complement = frame.network._replace(conflict=compatible, pairwise=True)
    search = GroupSearch(complement, links, frame.demand, frame.demand.max())
    for _ in islice(search.steps(frame.progress.budget), _CLIQUE_STEPS):
        pass
    frame.progress.prove(frame.rounded(search.threshold))


def _generate(frame: Frame, root: Relaxation, *, proving: bool) -> None:
    for rounds, _ in enumerate(root.rounds(proving=proving), 1):
        frame.progress.prove(frame.rounded(root.bound))
        if rounds % _ROUNDS_PER_OFFER == 0:
            offer_rounded(frame, root)
        if frame.progress.done:
            break
    frame.progress.prove(frame.rounded(root.bound))
    offer_rounded(frame, root)


def _close_gap(frame: Frame, root: Relaxation) -> None:
    progress = frame.progress
    for turn in count():
        effort = _FIRST_EFFORT * _EFFORT_GROWTH**turn
        solved = 0
        while solved < effort and not progress.done:
            solved += 1 + dive(frame, root, varied=True)
        if not progress.done:
            branch_on_slots(frame, root, effort)
        if turn and not progress.done:
            solve_over_groups(frame, root, effort, effort)
        if progress.done:
            return
