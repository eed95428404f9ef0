"""Each user's cheapest way to meet its demand at given cell prices: the pricing problem."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.budget import Budget
from ...core.progress import Progress
from ...core.proof import UNRECORDED, Step
from ...core.tolerances import ROUNDING
from ..instance import Instance
from ..solution import Block, Solution
from .blocks import Blocks, list_blocks
from .costs import Costs
from .fronts import (
    BANNED,
    NO_SURCHARGE,
    REQUIRED,
    Fronts,
    Rules,
    chosen_cells,
    fill_fronts,
    new_fronts,
)
from .knapsack import new_knapsack, relax, revise

_STATES_IN_ALL_STAGES = 1 << 21
_FEWEST_STATES, _MOST_STATES = 64, 8192
_NO_CLIQUES = np.empty((0, 4), np.int64)


@dataclass(frozen=True, slots=True)
class Plan:
    """Blocks that meet one user's demand, whatever the others do: a column of the master."""

    user: int
    cost: float = field(compare=False)
    cells: Ints = field(compare=False)
    """Ascending, numbered slot·subcarriers + subcarrier."""
    key: bytes = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "key", self.cells.tobytes())

    def keeps(self, rules: Rules) -> bool:
        met = rules[self.cells]
        return BANNED not in met and bool((met == REQUIRED).sum() == (rules == REQUIRED).sum())


def lagrangian_bound(least_sums: Iterable[float], prices: Floats) -> float:
    """Σ over users of (least cost plus prices) − Σ prices, less what rounding may have added.

    A schedule pays for each cell at most once, so this holds for any prices ≥ 0.
    """
    return math.fsum(least_sums) * (1 - ROUNDING) - float(prices.sum()) * (1 + ROUNDING)


class Planner:
    """Plans for the users who have a demand, numbered from 0, in the unit of `costs`."""

    def __init__(self, instance: Instance, costs: Costs, blocks: list[Blocks]) -> None:
        self.instance = instance
        self.costs = costs
        self.blocks = blocks
        self.users = len(blocks)
        self.cells = instance.slots * instance.subcarriers

        room = _STATES_IN_ALL_STAGES // instance.slots
        self._max_states = min(max(room, _FEWEST_STATES), _MOST_STATES)
        self._knapsack = new_knapsack(instance.slots, self._max_states)
        most_blocks = max((b.share.size for b in self.blocks), default=0)
        self._fronts = new_fronts(instance.slots, most_blocks)
        self._no_rules = np.zeros(self.cells, np.int8)
        self._cells = np.empty(self.cells, np.int64)

    @classmethod
    def prepare(cls, instance: Instance, budget: Budget) -> Self | None:
        """None if the time runs out."""
        costs, blocks = Costs(instance), []
        for user, cost in zip(costs.senders, costs.by_width, strict=True):
            if (listed := list_blocks(instance, user, cost, budget)) is None:
                return None
            blocks.append(listed)
        return cls(instance, costs, blocks)

    def cheapest(
        self,
        user: int,
        prices: Floats,
        rules: Rules | None = None,
        *,
        tie_break: float = 0.0,
        max_states: int = _MOST_STATES,
    ) -> tuple[Plan | None, float]:
        """The plan of least cost plus prices, and a lower bound on that sum over all plans.

        A tie-break (see `fill_fronts`) or few states may give a slightly dearer plan. The bound
        allows for both.
        """
        fronts = self.fronts(self.blocks[user], prices, tie_break, rules)
        if fronts is None:
            return None, math.inf
        choice, bound = self.solve_knapsack(fronts, max_states)
        if bound == math.inf:
            return None, bound
        return self.plan(user, choice), bound - tie_break * (self.cells + self.instance.slots)

    def solve_knapsack(self, fronts: Fronts, max_states: int) -> tuple[Ints, float]:
        """An option for each slot, and a bound on the least cost: infinite if none is enough."""
        knapsack = self._knapsack
        if (bound := relax(fronts, knapsack)) < math.inf:
            order = knapsack.distance.argsort(kind="stable")
            bound = max(bound, revise(fronts, knapsack, order, min(max_states, self._max_states)))
        return knapsack.choice, bound

    def relaxation(
        self,
        prices: Floats,
        progress: Progress,
        rules: Rules | None = None,
        *,
        tie_break: float = 0.0,
        max_states: int = _MOST_STATES,
        step: Step = UNRECORDED,
    ) -> tuple[list[Plan], float]:
        """Every user's cheapest plan under its row of `rules`, and the Lagrangian bound.

        There are no plans if a user has none, which gives an infinite bound, or if time runs out.
        """
        plans, least_sums = [], []
        for user in range(self.users):
            own = None if rules is None else rules[user]
            plan, least = self.cheapest(
                user, prices, own, tie_break=tie_break, max_states=max_states
            )
            if plan is None:
                step.price(math.inf)
                return [], math.inf
            if progress.budget.expired:
                return [], -math.inf
            plans.append(plan)
            least_sums.append(least)
        return plans, self.bound(least_sums, prices, step)

    def bound(
        self, least_sums: list[float], prices: Floats, step: Step, cliques: Ints = _NO_CLIQUES
    ) -> float:
        """The Lagrangian bound, once it is recorded. The cliques' prices follow the cells'."""
        bound, costs = lagrangian_bound(least_sums, prices), self.costs
        if step:
            step.price(
                costs.rounded_w(bound),
                cell=costs.unit_w * prices[: self.cells].reshape(self.instance.slots, -1),
                goal=costs.unit_w * np.array(least_sums),
                step=costs.unit_w * costs.step,
                clique=costs.unit_w * prices[self.cells :],
                **({"cliques": cliques.ravel()} if cliques.size else {}),
            )
        return bound

    def rounded(self, user: int, prices: Floats, tie_break: float) -> Plan | None:
        """The LP relaxation of `cheapest`, with its one fractional slot rounded up."""
        fronts = self.fronts(self.blocks[user], prices, tie_break)
        if fronts is None or relax(fronts, self._knapsack) == math.inf:
            return None
        return self.plan(user, self._knapsack.choice)

    def fronts(
        self,
        blocks: Blocks,
        prices: Floats,
        tie_break: float = 0.0,
        rules: Rules | None = None,
        surcharge: Floats = NO_SURCHARGE,
    ) -> Fronts | None:
        """A user's options at these prices, valid until the next call of any method."""
        grid = self.instance.slots, self.instance.subcarriers
        rules = self._no_rules if rules is None else rules
        prices, rules, fronts = prices.reshape(grid), rules.reshape(grid), self._fronts
        filled = fill_fronts(blocks, prices, surcharge, tie_break, rules, fronts)
        return fronts if filled else None

    def plan(self, user: int, choice: Ints, blocks: Blocks | None = None) -> Plan:
        """The plan that takes an option for each slot from the latest fronts, of these blocks."""
        count, cost = chosen_cells(blocks or self.blocks[user], self._fronts, choice, self._cells)
        return Plan(user, cost, self._cells[:count].copy())

    def load(self, plans: Iterable[Plan]) -> Floats:
        """How many of these plans use each cell."""
        load = np.zeros(self.cells)
        for plan in plans:
            load[plan.cells] += 1
        return load

    def offer(self, plans: Iterable[Plan], progress: Progress) -> bool:
        """Report a plan for each user, no two on one cell. False if the checker refuses them."""
        plans = list(plans)
        value_w = math.fsum(plan.cost for plan in plans) * self.costs.unit_w
        if not progress.improves(value_w * (1 + ROUNDING)):
            return True
        blocks = tuple(block for plan in plans for block in self._blocks_of(plan))
        return progress.offer_borderline(value_w, Solution(blocks=blocks))

    def _blocks_of(self, plan: Plan) -> list[Block]:
        spans: dict[int, list[int]] = {}
        for cell in plan.cells.tolist():
            slot, subcarrier = divmod(cell, self.instance.subcarriers)
            spans.setdefault(slot, [subcarrier, subcarrier])[1] = subcarrier
        user = self.costs.senders[plan.user]
        return [Block(user=user, slot=t, first=a, last=b) for t, (a, b) in spans.items()]
