"""Branch and price: column generation at each node, and branching on whether a user has a cell.

A plan is fixed by its cells, so a master solution that uses every cell wholly or not at all is a
schedule. Decisions only strike blocks from the lists, so pricing stays the same knapsack.
"""

import functools
import itertools
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats
from ...core.progress import Progress
from ...core.proof import Step
from ...engines.column_generation import generate_columns
from ...engines.master import MasterSolution
from ...engines.stabilisation import Smoothing
from ...engines.stall import Stall
from ...engines.tolerances import INTEGRALITY
from ...engines.tree import Branch, search_tree
from .fronts import BANNED, FREE, REQUIRED, Rules
from .negotiation import Manner, negotiate
from .packing import search_packings
from .plan_master import PlanMaster
from .planner import Plan, Planner

_SMOOTHING = 0.7
_WHOLE = INTEGRALITY / 100
"""Finer than usual, since a sliver of a dear plan can hold a bound outside the smallest gap."""
_TAIL = 0.05
"""A node branches once pricing could close no more than this part of its gap."""
_ROUNDS_OF_PATIENCE = 100
_MANNERS = (Manner(1.2, 2.0), Manner(1.1, 0.2, 0.2), Manner(1.04, 2.0), Manner(1.04, 0.4, 0.1))
_REPLANS_PER_PRICING = 0.5
_SPARE_COLUMNS_PER_USER = 100
_NODES_BEFORE_PACKING, _PACKING_STEPS_PER_NODE = 32, 100_000
_MOST_NODES_TO_CERTIFY = 4096
"""A packing search has no certificate, so the tree gets so many nodes to show the same."""
_LEAST_WEIGHT = 1e-3
"""Added to a cell's price when choosing where to branch, since most prices are zero."""


class _Decision(NamedTuple):
    user: int
    cell: int
    granted: bool


class _Node(NamedTuple):
    decisions: tuple[_Decision, ...]
    duals: Floats
    """The parent's best, around which smoothing starts."""
    step: Step


def branch_and_price(
    planner: Planner, progress: Progress, plans: list[Plan], prices: Floats
) -> None:
    """Search until the gap closes, starting from these plans and cell prices."""
    root = _Node((), np.concatenate([np.zeros(planner.users), -prices]), progress.proof.attempt())
    search = _Search(planner, progress, plans)
    search_tree(Branch(progress.bound, root), search.expand, progress, order="dive")
    if search.nothing_fits:
        progress.prove_infeasible()


class _Search:
    def __init__(self, planner: Planner, progress: Progress, plans: list[Plan]) -> None:
        self._planner = planner
        self._progress = progress
        self._master = PlanMaster(planner, progress, plans)
        self._manners = itertools.cycle(_MANNERS)
        self._replans_earned = 0.0
        self.nothing_fits = False
        """Whether the search of all packings has shown that there is no schedule."""

    def expand(self, node: _Node, bound_w: float) -> list[Branch[_Node]]:
        planner, progress, master = self._planner, self._progress, self._master
        self._pack_if_due()
        if progress.done:
            return [Branch(bound_w)]
        rules = self._rules(node)
        master.restrict(rules)
        price = functools.partial(master.price, rules=rules, step=node.step)
        smoothing = Smoothing(_SMOOTHING, node.duals)
        solution, stall = None, Stall(_ROUNDS_OF_PATIENCE)
        for iteration in generate_columns(master, price, progress, smoothing):
            solution = iteration.solution
            bound_w = max(bound_w, planner.costs.rounded_w(iteration.bound))
            if not node.decisions:
                progress.prove(min(bound_w, progress.value))
            master.offer_if_whole(solution)
            if not progress.closes(bound_w):
                self._negotiate_if_due(smoothing.centre, rules)
            if progress.closes(bound_w):
                return [Branch(bound_w)]
            stalled = stall.stalled(iteration.bound, planner.costs.needed(progress.cutoff))
            if stalled or self._is_tailing_off(solution.value, bound_w):
                break
        if progress.budget.expired:
            return [Branch(bound_w)]

        choice = None
        if solution is not None:
            choice = self._most_doubtful(solution, rules)
            spare = _SPARE_COLUMNS_PER_USER * planner.users
            if len(master.columns) > spare + 2 * solution.support.size:
                self._master = master.trimmed(solution, spare // 3)
        if choice is None:
            own_w, choice = self._without_master(rules, node.step)
            bound_w = max(bound_w, own_w)
        if choice is None or progress.closes(bound_w):
            return [Branch(bound_w)]
        slot, subcarrier = divmod(choice[1], planner.instance.subcarriers)
        steps = node.step.split("cell", user=choice[0], slot=slot, subcarrier=subcarrier)
        decisions = [(*node.decisions, _Decision(*choice, granted)) for granted in (True, False)]
        return [
            Branch(bound_w, _Node(each, smoothing.centre, step))
            for each, step in zip(decisions, steps, strict=True)
        ]

    def _pack_if_due(self) -> None:
        """While there is no schedule, try all plans, for longer each time the tree has doubled."""
        progress, nodes = self._progress, int(self._progress.counters["nodes"])
        due = nodes >= _NODES_BEFORE_PACKING and nodes.bit_count() == 1
        if due and progress.solution is None and not self.nothing_fits:
            with progress.phase("packing"):
                steps = _PACKING_STEPS_PER_NODE * nodes
                self.nothing_fits = search_packings(self._planner, progress, steps)
        if self.nothing_fits and (not progress.proof or nodes >= _MOST_NODES_TO_CERTIFY):
            progress.prove_infeasible()

    def _without_master(self, rules: Rules, step: Step) -> tuple[float, tuple[int, int] | None]:
        """A bound and a cell to branch on, where the master's tolerances hide the gap.

        The users' own cheapest plans need no LP. If all their cells are decided they are the
        node's best schedule, so the search is complete whatever the master does.
        """
        planner, progress = self._planner, self._progress
        plans, bound = planner.relaxation(np.zeros(planner.cells), progress, rules, step=step)
        if not plans:
            return planner.costs.rounded_w(bound), None
        load, wanted = planner.load(plans), np.zeros(rules.shape)
        for plan in plans:
            wanted[plan.user, plan.cells] = load[plan.cells] + plan.cost / planner.costs.ceiling
        refused = load.max() <= 1 and not planner.offer(plans, progress)
        score = np.where(rules == FREE, wanted + refused, 0.0)
        choice = divmod(int(score.argmax()), planner.cells) if score.any() else None
        return planner.costs.rounded_w(bound), choice

    def _rules(self, node: _Node) -> Rules:
        rules = np.full((self._planner.users, self._planner.cells), FREE, np.int8)
        for user, cell, granted in node.decisions:
            if granted:
                rules[:, cell] = BANNED
            rules[user, cell] = REQUIRED if granted else BANNED
        return rules

    def _negotiate_if_due(self, duals: Floats, rules: Rules) -> None:
        """Give negotiation a fixed share of the work: counted, not timed, to be repeatable."""
        self._replans_earned += _REPLANS_PER_PRICING * self._planner.users
        if self._replans_earned >= self._progress.counters.get("replans", 0):
            prices, manner = self._master.cell_prices(duals), next(self._manners)
            plans = negotiate(self._planner, self._progress, prices, manner, rules)
            self._master.add_plans(plan for plan in plans if plan.keeps(rules[plan.user]))

    def _is_tailing_off(self, master_value: float, bound_w: float) -> bool:
        """Whether more pricing could do little for the bound, which cannot pass the master."""
        planner = self._planner
        reachable_w = planner.costs.rounded_w(master_value - _WHOLE)
        goal_w = min(self._progress.cutoff, planner.costs.ceiling * planner.costs.unit_w)
        return reachable_w < goal_w and reachable_w - bound_w <= _TAIL * (goal_w - bound_w)

    def _most_doubtful(self, solution: MasterSolution, rules: Rules) -> tuple[int, int] | None:
        """The user and cell that the master leaves most undecided, dear cells first."""
        usage = self._master.usage(solution)
        doubt = np.where(rules == FREE, np.minimum(usage, 1 - usage), 0.0)
        if doubt.max() <= _WHOLE:
            return None
        score = doubt * (self._master.cell_prices(solution.duals) + _LEAST_WEIGHT)
        return divmod(int(np.where(doubt > _WHOLE, score, 0.0).argmax()), self._planner.cells)
