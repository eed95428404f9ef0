"""Schedules by negotiation: users plan in turn while contested cells grow dearer."""

import numpy as np

from ...channel.arrays import Floats
from ..core.progress import Progress
from .fronts import BANNED
from .planner import Plan, Planner

STATES = 64
_CELL_PRICE = 1e-3
"""On every cell, so that among the many plans of equal cost the one with fewest cells wins."""
_FIRST_PENALTY = 0.01
_LAST_PENALTY = 1e4
_MEMORY = 0.3


def negotiate(planner: Planner, progress: Progress, prices: Floats, growth: float) -> list[Plan]:
    """Offer a schedule, if one is found, and return its plans."""
    negotiation = Negotiation(planner, progress)
    if not negotiation.settle(prices, growth):
        return []
    planner.offer(negotiation.plans.values(), progress)
    negotiation.polish()
    planner.offer(negotiation.plans.values(), progress)
    return list(negotiation.plans.values())


class Negotiation:
    """A plan for each user. Plans may overlap until `settle` has succeeded."""

    def __init__(self, planner: Planner, progress: Progress) -> None:
        self._planner = planner
        self._progress = progress
        self.plans: dict[int, Plan] = {}
        self._load = np.zeros(planner.cells)

    @property
    def cost(self) -> float:
        return sum(plan.cost for plan in self.plans.values())

    def settle(self, prices: Floats, growth: float) -> bool:
        """Replan until no cell is contested. Returns whether that happened."""
        budget = self._progress.budget
        prices, penalty = prices + _CELL_PRICE, _FIRST_PENALTY
        while penalty < _LAST_PENALTY:
            for user in budget.rng.permutation(self._planner.users).tolist():
                if user not in self.plans or self._load[self.plans[user].cells].max() > 1:
                    self._remove(user)
                    asked = prices + penalty * self._load
                    plan, _ = self._planner.cheapest(user, asked, None, STATES)
                    self._progress.count("replans")
                    if plan is None or budget.expired:
                        return False
                    self._place(plan)
            contested = self._load > 1
            if not contested.any():
                return True
            prices[contested] += _MEMORY * penalty
            penalty *= growth
        return False

    def polish(self) -> None:
        """Let each user take the best of the free cells, until none gains by it."""
        prices = np.full(self._planner.cells, _CELL_PRICE)
        improved = True
        while improved:
            improved = False
            for user in range(self._planner.users):
                if self._progress.done:
                    return
                old = self.plans[user]
                self._remove(user)
                rules = (self._load * BANNED).astype(np.int8)
                new, _ = self._planner.cheapest(user, prices, rules, STATES)
                if new is None or (new.cost, new.cells.size) >= (old.cost, old.cells.size):
                    new = old
                improved |= new is not old
                self._place(new)

    def _place(self, plan: Plan) -> None:
        self.plans[plan.user] = plan
        self._load[plan.cells] += 1

    def _remove(self, user: int) -> None:
        if user in self.plans:
            self._load[self.plans.pop(user).cells] -= 1
