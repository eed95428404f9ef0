"""Branch and price: column generation at each node, branching on whether a user has a cell."""

import functools
import math
from typing import NamedTuple

import numpy as np

from ...channel.arrays import Bools, Floats
from ..core.progress import Progress
from ..engines.column_generation import generate_columns
from ..engines.master import MasterSolution
from ..engines.stabilisation import Smoothing
from ..engines.tree import Branch, search_tree
from .fronts import BANNED, FREE, REQUIRED, Rules
from .negotiation import negotiate
from .plan_master import PlanMaster
from .planner import Plan, Planner

_SMOOTHING = 0.8
_WHOLE = 1e-7


class _Decision(NamedTuple):
    user: int
    cell: int
    granted: bool


_Node = tuple[_Decision, ...]


def branch_and_price(
    planner: Planner, progress: Progress, plans: list[Plan], prices: Floats
) -> None:
    """Search until the gap closes, starting from these plans and cell prices."""
    search = _Search(planner, progress, plans, prices)
    search_tree(Branch(progress.bound, ()), search.expand, progress, order="dive")


class _Search:
    def __init__(
        self, planner: Planner, progress: Progress, plans: list[Plan], prices: Floats
    ) -> None:
        self._planner = planner
        self._progress = progress
        self._master = PlanMaster(planner, progress)
        self._master.add_plans(plans)
        self._centre = np.concatenate([np.zeros(planner.users), -prices])

    def expand(self, node: _Node, bound_w: float) -> list[Branch[_Node]]:
        planner, progress, master = self._planner, self._progress, self._master
        rules = self._rules(node)
        master.set_column_bounds(0.0, np.where(self._allowed(rules), np.inf, 0.0))
        price = functools.partial(master.price, rules=rules)
        solution = None
        for iteration in generate_columns(
            master, price, progress, Smoothing(_SMOOTHING, self._centre)
        ):
            solution = iteration.solution
            bound_w = max(bound_w, planner.round_up(iteration.bound) * planner.unit_w)
            if not node:
                progress.prove(min(bound_w, progress.value))
            if progress.closes(bound_w):
                return [Branch(bound_w)]
            if planner.round_up(solution.value - _WHOLE) * planner.unit_w <= bound_w:
                break
        if solution is None or progress.budget.expired:
            return [Branch(bound_w)]

        usage = self._usage(solution)
        self._offer_heaviest(solution)
        doubt = np.where(rules == FREE, np.minimum(usage, 1 - usage), 0.0)
        if progress.closes(bound_w) or doubt.max() <= _WHOLE:
            return [Branch(bound_w)]
        score = doubt * (master.cell_prices(solution.duals) + 1e-3)
        user, cell = map(int, np.unravel_index(score.argmax(), score.shape))
        return [Branch(bound_w, (*node, _Decision(user, cell, side))) for side in (True, False)]

    def _rules(self, node: _Node) -> Rules:
        rules = np.full((self._planner.users, self._planner.cells), FREE, np.int8)
        for user, cell, granted in node:
            if granted:
                rules[:, cell] = BANNED
            rules[user, cell] = REQUIRED if granted else BANNED
        return rules

    def _allowed(self, rules: Rules) -> Bools:
        required = (rules == REQUIRED).sum(axis=1)
        allowed = np.empty(len(self._master.columns), np.bool_)
        for position, column in enumerate(self._master.columns):
            met = rules[column.item.user, column.item.cells].tobytes()
            allowed[position] = (
                BANNED not in met and met.count(REQUIRED) == required[column.item.user]
            )
        return allowed

    def _usage(self, solution: MasterSolution) -> Floats:
        usage = np.zeros((self._planner.users, self._planner.cells))
        for position in solution.support:
            plan = self._master.columns[position].item
            usage[plan.user, plan.cells] += solution.weights[position]
        return usage

    def _offer_heaviest(self, solution: MasterSolution) -> None:
        plans = [self._master.columns[p].item for p in np.flatnonzero(solution.weights > 0.6)]
        if len(plans) == self._planner.users:
            self._planner.offer(plans, self._progress)
