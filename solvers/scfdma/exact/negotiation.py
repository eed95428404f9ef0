"""Schedules by negotiation: users plan in turn while contested cells grow dearer.

A cell's price has a part for its present users and a part that remembers past conflicts, as in
the PathFinder router of McMurchie and Ebeling. Users who can move for free do so first.
"""

from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats
from ...core.progress import Progress
from .fronts import BANNED, Rules
from .planner import Plan, Planner

_STATES = 64
_TIE_BREAK_PER_SLOT = 0.05
"""Spread over a slot's cells: enough to make plans compact, too little to make them dearer."""
_FIRST_PENALTY = 3.0
"""For taking a cell that is in use, in multiples of the tie-break."""
_LAST_PENALTY = 1e3


class Manner(NamedTuple):
    """How a negotiation is run. No one manner suits all instances."""

    growth: float
    """Multiplies the penalty after each round. Nearer to 1 is slower and better."""
    memory: float
    """A round's lasting change to a contested or idle cell's price, in multiples of the penalty."""
    unrest: float = 0.0
    """The chance that a user with no conflict plans again in a round, and so makes room."""


def negotiate(
    planner: Planner, progress: Progress, prices: Floats, manner: Manner, rules: Rules | None = None
) -> list[Plan]:
    """Offer a schedule, if one is found from these cell prices, and return its plans."""
    negotiation = _Negotiation(planner, progress)
    with progress.phase("negotiation"):
        if progress.done or not negotiation.settle(prices, manner, rules):
            return []
        return polish(planner, progress, list(negotiation.plans.values()))


def polish(planner: Planner, progress: Progress, plans: list[Plan]) -> list[Plan]:
    """Offer a schedule, and then better ones for as long as a user can gain on its own."""
    negotiation = _Negotiation(planner, progress)
    for plan in plans:
        negotiation.place(plan)
    planner.offer(plans, progress)
    while not progress.done and negotiation.polish():
        planner.offer(negotiation.plans.values(), progress)
    return list(negotiation.plans.values())


class _Negotiation:
    def __init__(self, planner: Planner, progress: Progress) -> None:
        self._planner = planner
        self._progress = progress
        self.plans: dict[int, Plan] = {}
        self._load = np.zeros(planner.cells)
        self._tie_break = _TIE_BREAK_PER_SLOT / planner.instance.subcarriers

    def settle(self, prices: Floats, manner: Manner, rules: Rules | None) -> bool:
        """Replan the users in conflict until no cell is contested. Returns whether none is."""
        budget = self._progress.budget
        penalty = _FIRST_PENALTY * self._tie_break
        while penalty < _LAST_PENALTY:
            for user in budget.rng.permutation(self._planner.users).tolist():
                if user in self.plans:
                    at_peace = self._load[self.plans[user].cells].max() <= 1
                    if at_peace and budget.rng.random() >= manner.unrest:
                        continue
                    self._remove(user)
                own_rules = None if rules is None else rules[user]
                plan = self._replan(user, prices + penalty * self._load, own_rules)
                if plan is None or budget.expired:
                    return False
                self.place(plan)
            if self._load.max() <= 1:
                return True
            change = manner.memory * penalty * np.sign(self._load - 1)
            prices = np.maximum(prices + change, 0.0)
            penalty *= manner.growth
        return False

    def polish(self) -> bool:
        """Let each user choose among its own and the free cells. Returns whether any gained."""
        prices = np.zeros(self._planner.cells)
        gained = False
        for user in range(self._planner.users):
            if self._progress.budget.expired:
                break
            plan = self._remove(user)
            new = self._replan(user, prices, (self._load * BANNED).astype(np.int8))
            if new is not None and (new.cost, new.cells.size) < (plan.cost, plan.cells.size):
                plan, gained = new, True
            self.place(plan)
        return gained

    def _replan(self, user: int, prices: Floats, rules: Rules | None) -> Plan | None:
        self._progress.count("replans")
        plan, _ = self._planner.cheapest(
            user, prices, rules, tie_break=self._tie_break, max_states=_STATES
        )
        return plan

    def place(self, plan: Plan) -> None:
        self.plans[plan.user] = plan
        self._load[plan.cells] += 1

    def _remove(self, user: int) -> Plan:
        plan = self.plans.pop(user)
        self._load[plan.cells] -= 1
        return plan
