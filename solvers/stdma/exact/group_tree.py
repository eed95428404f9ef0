"""Closes the gap by branch and bound over all the groups that a shorter schedule could contain.

Each bound is the Lagrangian one at the LP's duals, so none rests on the LP solver's word.
"""

import math
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Bools, Floats
from ...core import clock
from ...core.progress import Progress
from ...core.proof import Step
from ...engines.model import ModelBuilder
from ...engines.tolerances import INTEGRALITY
from ...engines.tree import Branch, search_tree
from .relaxation import Relaxation
from .schedule import Frame, Schedule
from .slot_branching import listing, useful_groups

_NONZEROS_PER_NODE = 250
_MAX_NONZEROS = 300_000


class _Airtimes(NamedTuple):
    """The least and the most slots of each group."""

    least: Floats
    most: Floats
    step: Step


def solve_over_groups(frame: Frame, root: Relaxation, effort: int) -> None:
    """Search `effort` nodes, unless the groups are too many for so much work."""
    progress, longest = frame.progress, frame.longest_useful
    search = useful_groups(frame, root)
    found, nonzeros = [Schedule.empty(frame.demand.size).groups], 0
    for groups in islice(search.steps(progress.budget), effort):
        found.append(groups.copy())
        if (nonzeros := nonzeros + groups.sum()) > min(_NONZEROS_PER_NODE * effort, _MAX_NONZEROS):
            return
    if search.finished:
        groups, step = np.concatenate(found), progress.proof.attempt()
        if step:
            [step] = step.split("list", 1, longest + 1, **listing(groups, root.prices, search))
        with progress.phase("group_tree"):
            bound = _search(frame, groups, longest, effort, step)
        # A schedule with any other group is longer than `longest`.
        progress.prove(min(bound, longest + 1, progress.value))


def _search(frame: Frame, groups: Bools, longest: float, max_nodes: int, step: Step) -> float:
    """A bound on the schedules that are made of these groups."""
    if not groups.any(axis=0).all():
        step.price(math.inf)
        return math.inf
    # Few instances get here, and loading HiGHS is start-up, which no solver's time includes.
    with clock.paused():
        from ...engines.lp import LinearProgram

    builder = ModelBuilder()
    most = (groups * frame.demand).max(axis=1)
    airtime = builder.add_variables(np.ones(len(groups)), upper=most, integer=True)
    group, link = np.nonzero(groups)
    builder.add_terms(builder.add_rows(frame.demand.size, lower=frame.demand)[link], airtime[group])
    model = builder.build()
    program, budget = LinearProgram.relaxation(model), frame.progress.budget

    def expand(node: _Airtimes, bound: float) -> list[Branch[_Airtimes]]:
        if (node.most @ groups < frame.demand).any():
            node.step.price(math.inf)
            return []
        program.set_bounds(airtime, node.least, node.most)
        if (solution := program.solve(budget.remaining_s)) is None:
            return [Branch(bound)]
        within = replace(model, lower=node.least, upper=node.most)
        bound = frame.rounded(within.dual_bound(solution.duals))
        node.step.price(bound, weight=solution.duals)
        frame.offer(Schedule(groups, solution.x))
        fraction = solution.x - np.floor(solution.x + INTEGRALITY)
        chosen = int(fraction.argmax())
        if bound > longest or frame.progress.closes(bound) or fraction[chosen] <= INTEGRALITY:
            return [Branch(bound)]
        least, most = node.least.copy(), node.most.copy()
        least[chosen], most[chosen] = math.ceil(solution.x[chosen]), math.floor(solution.x[chosen])
        above, below = node.step.split("airtime", group=chosen, slots=int(most[chosen]))
        parts = _Airtimes(least, node.most, above), _Airtimes(node.least, most, below)
        return [Branch(bound, part) for part in parts]

    tree = Progress(budget)
    start = Branch(frame.progress.bound, _Airtimes(model.lower, model.upper, step))
    search_tree(start, expand, tree, order="dive", max_nodes=max_nodes)
    return tree.bound
