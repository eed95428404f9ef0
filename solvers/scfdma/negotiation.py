"""Schedules by negotiation: users plan in turn while contested cells grow dearer.

A cell's price has a part for its present users and a part that remembers past conflicts, as in
the PathFinder router of McMurchie and Ebeling. Users who can move for free do so first.
"""

import numpy as np

from ...channel.arrays import Floats
from ..core.progress import Progress
from .fronts import BANNED, Rules
from .planner import Plan, Planner

_STATES = 64
_SLOT_PRICE = 0.05
"""Spread over each slot's cells, so that of many plans of equal cost the most compact wins."""
_FIRST_PENALTY = 3.0
"""For taking a cell that is in use, in multiples of a cell's part of `_SLOT_PRICE`."""
_LAST_PENALTY = 1e3
_MEMORY = 2.0
"""The lasting rise in a contested cell's price after a round, in multiples of the penalty."""


def negotiate(
    planner: Planner, progress: Progress, prices: Floats, growth: float, rules: Rules | None = None
) -> list[Plan]:
    """Offer a schedule, if one is found, and return its plans.

    The penalty is multiplied by `growth` after each round: nearer to 1 is slower and better.
    """
    negotiation = _Negotiation(planner, progress)
    if not negotiation.settle(prices, growth, rules):
        return []
    planner.offer(negotiation.plans.values(), progress)
    while not progress.done and negotiation.polish():
        planner.offer(negotiation.plans.values(), progress)
    return list(negotiation.plans.values())


class _Negotiation:
    def __init__(self, planner: Planner, progress: Progress) -> None:
        self._planner = planner
        self._progress = progress
        self.plans: dict[int, Plan] = {}
        self._load = np.zeros(planner.cells)
        self._cell_price = _SLOT_PRICE / planner.instance.subcarriers

    def settle(self, prices: Floats, growth: float, rules: Rules | None) -> bool:
        """Replan the users in conflict until no cell is contested. Returns whether none is."""
        budget = self._progress.budget
        prices, penalty = prices + self._cell_price, _FIRST_PENALTY * self._cell_price
        while penalty < _LAST_PENALTY:
            for user in budget.rng.permutation(self._planner.users).tolist():
                if user in self.plans:
                    if self._load[self.plans[user].cells].max() <= 1:
                        continue
                    self._remove(user)
                own_rules = None if rules is None else rules[user]
                plan = self._replan(user, prices + penalty * self._load, own_rules)
                if plan is None or budget.expired:
                    return False
                self._place(plan)
            contested = self._load > 1
            if not contested.any():
                return True
            prices[contested] += _MEMORY * penalty
            penalty *= growth
        return False

    def polish(self) -> bool:
        """Let each user choose again among its own and the free cells. Returns whether any gained."""
        prices = np.full(self._planner.cells, self._cell_price)
        gained = False
        for user in range(self._planner.users):
            if self._progress.budget.expired:
                break
            plan = self._remove(user)
            new = self._replan(user, prices, (self._load * BANNED).astype(np.int8))
            if new is not None and (new.cost, new.cells.size) < (plan.cost, plan.cells.size):
                plan, gained = new, True
            self._place(plan)
        return gained

    def _replan(self, user: int, prices: Floats, rules: Rules | None) -> Plan | None:
        self._progress.count("replans")
        return self._planner.cheapest(user, prices, rules, _STATES)[0]

    def _place(self, plan: Plan) -> None:
        self.plans[plan.user] = plan
        self._load[plan.cells] += 1

    def _remove(self, user: int) -> Plan:
        plan = self.plans.pop(user)
        self._load[plan.cells] -= 1
        return plan
