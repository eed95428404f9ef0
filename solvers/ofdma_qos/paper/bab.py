"""The paper's Algorithm 1: branch and bound on the LP relaxation of the compact model."""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats, Ints
from ....inputs.parameters import Parameters
from ...core.progress import Progress
from ...engines.tolerances import INTEGRALITY
from ...engines.tree import Branch, search_tree
from ..exact.model import Model, build_model
from ..instance import Instance
from .compact_relaxation import Relaxation
from .recovery import recover


class Options(Parameters):
    root_only: bool = False
    """Stop after the recovery at the root, which the paper shows as a heuristic of its own."""


class _Node(NamedTuple):
    """The variables that are fixed, their values, and the variable to branch on."""

    fixed: tuple[int, ...]
    values: tuple[int, ...]
    variable: int


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    model = build_model(instance)
    if model.settle_plain_cases(progress):
        return
    relaxation = Relaxation(model, progress)

    def bounded(fixed: tuple[int, ...], values: tuple[int, ...]) -> Branch[_Node]:
        """Steps 1 to 3, and 6: the lower bound of a branch, and an upper one by recovery."""
        lower, upper = np.zeros(model.menu.cost.size), np.ones(model.menu.cost.size)
        lower[list(fixed)] = upper[list(fixed)] = values
        bound, x = relaxation.solve(lower, upper)
        if x is None or progress.closes(bound):
            return Branch(bound)
        with progress.phase("recovery"):
            recover(model, relaxation, x, lower, upper, progress)
        free = np.flatnonzero(lower < upper)
        if not free.size:
            model.offer(model.allocation(np.flatnonzero(lower)), progress)
            return Branch(math.inf)
        return Branch(bound, _Node(fixed, values, _branching_variable(model, x, free)))

    def expand(node: _Node, bound: float) -> list[Branch[_Node]]:
        return [bounded((*node.fixed, node.variable), (*node.values, value)) for value in (1, 0)]

    search_tree(bounded((), ()), expand, progress, max_nodes=0 if options.root_only else math.inf)


def _branching_variable(model: Model, x: Floats, free: Ints) -> int:
    """The fractional variable with most cost at stake.

    There is none if the LP's tolerances hide a gap or a broken limit: then the dearest at 1.
    """
    x, cost = x[free], model.menu.cost[free]
    fraction = np.minimum(x, 1 - x)
    stake = np.where(fraction > INTEGRALITY, fraction * cost, 0.0)
    return int(free[np.argmax(stake if stake.any() else x * cost)])
