"""`exact`: passes of the search, each of which proves a lower target than the last.

A pass that is cut short proves nothing, so the targets fall by steps that the time allows.
"""

import math
import sys
from typing import Any, NamedTuple

import numpy as np

from ...core.progress import Progress
from ...core.tolerances import ROUNDING, SMALLEST_GAP
from ..instance import Instance
from .greedy import good_levels
from .network import network_of, offer, useful_links, value_at
from .recording import add_tree, new_record
from .search import Goal, search

_KICKS_PER_LINK, _HEURISTIC_SHARE = 4, 0.3
_HIGH_SNR = 10.0
"""Above it, a link has many levels worth telling apart unless another one drowns them."""
_FIRST_EFFORT, _FIRST_SHARE = 10**7, 0.2
"""For a first try at the whole gap: nodes times pairs of links, and a share of the time."""
_GROWTH, _LEAST_GROWTH = 4.0, 1.3
"""Of the nodes from one pass to the next, as planned. The second is for when time runs short."""
_PATIENCE, _FEW_NODES = 5, 500
"""A pass is given up after so many times its planned nodes."""
_NEAR = 0.25
"""From farther above the best value, no pass is made the last."""
_USABLE_TIME = 0.6
"""The share of the time left that a pass is planned to take."""


class _Cost(NamedTuple):
    nodes: int
    seconds: float


def solve(instance: Instance, progress: Progress, options: Any) -> None:
    solver = _Solver(instance, progress)
    if not progress.done:
        solver.prove(0.0, max(_FIRST_EFFORT // instance.links**2, 1), _FIRST_SHARE)
    _descend(solver, progress)
    solver.certify()


def _descend(solver: "_Solver", progress: Progress) -> None:
    """The logarithm of the nodes is taken to grow evenly as the target falls."""
    last, patience = _Cost(_FEW_NODES, 0.0), _PATIENCE
    fall_per_nat = (progress.bound - progress.cutoff) / 4
    while not progress.done:
        affordable = _USABLE_TIME * progress.budget.remaining_s / max(last.seconds, ROUNDING)
        growth = min(max(affordable, _LEAST_GROWTH), _GROWTH)
        left = progress.bound - progress.cutoff
        fall = min(fall_per_nat * math.log(growth), left / 3)
        reach = fall_per_nat * math.log(min(max(affordable, growth), _GROWTH**2))
        is_last = left <= min(reach, _NEAR * progress.cutoff)
        planned = last.nodes * (_GROWTH**2 if is_last else growth)
        cost = solver.prove(0.0 if is_last else progress.bound - fall, int(patience * planned))
        if cost is None:
            fall_per_nat, patience = (
                min(fall_per_nat, left / math.log(_GROWTH**2)) / 2,
                2 * patience,
            )
        elif is_last:
            return
        else:
            grown = math.log(max(cost.nodes / last.nodes, math.sqrt(growth)))
            last, patience = _Cost(max(cost.nodes, _FEW_NODES), cost.seconds), _PATIENCE
            fall_per_nat = fall / grown
            if cost.nodes < _FEW_NODES:  # That says little, and the nodes soon grow faster.
                fall_per_nat = (progress.bound - progress.cutoff) / 4


class _Solver:
    def __init__(self, instance: Instance, progress: Progress) -> None:
        self._instance, self._progress, self._links = instance, progress, useful_links(instance)
        self._network = network = network_of(instance, self._links)
        kicks = _KICKS_PER_LINK * self._links.size
        with progress.phase("heuristic"):
            self._best = good_levels(network, kicks, progress.budget, _HEURISTIC_SHARE)
        self._offer()
        progress.prove_plainly(float(network.weight @ np.log1p(network.snr)))
        is_loud = network.snr.size and np.median(network.snr) > _HIGH_SNR
        self._one_is_full = bool(is_loud and not network.on_off)
        self._record, self._tree = new_record(bool(progress.proof)), None

    def prove(self, target: float, most_nodes: int, share: float = 1.0) -> _Cost | None:
        """None if the pass is cut short."""
        progress, budget = self._progress, self._progress.budget
        ratio = 1 + max(budget.gap, SMALLEST_GAP) - SMALLEST_GAP / 5
        margin = budget.absolute_gap - SMALLEST_GAP * progress.bound
        goal = Goal(target, ratio, margin, min(most_nodes, sys.maxsize), share * budget.remaining_s)
        started_s = budget.elapsed_s
        found = search(self._network, self._best, goal, self._one_is_full, self._record)
        progress.count("nodes", found.nodes)
        progress.count("passes")
        self._offer()
        if found.bound == math.inf:
            return None
        progress.prove(max(found.bound, progress.value))
        if found.recorded:
            self._tree = self._record.nodes[: found.recorded], self._record.points
            self._record = new_record(True)
        return _Cost(found.nodes, budget.elapsed_s - started_s)

    def certify(self) -> None:
        """By the last tree that was small enough to record."""
        if self._tree:
            add_tree(self._progress.proof.attempt(), *self._tree, self._links, self._one_is_full)

    def _offer(self) -> None:
        value = value_at(self._network, self._best)
        offer(self._progress, self._instance, value, self._best, self._links)
