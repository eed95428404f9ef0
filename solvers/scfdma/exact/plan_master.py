"""The master problem over plans: one for each user, and each cell used at most once."""

from collections.abc import Iterable
from typing import Self

import numpy as np

from ....channel.arrays import Floats
from ...core.progress import Progress
from ...core.proof import UNRECORDED, Step
from ...core.tolerances import SMALLEST_GAP
from ...engines.column_generation import Pricing
from ...engines.master import Column, Master, MasterSolution
from .fronts import BANNED, REQUIRED, Rules
from .planner import Plan, Planner

_BOUND_GIVEN_UP = SMALLEST_GAP / 5
"""The most, relative to the bound, that breaking ties in pricing may take from it."""
_MAJORITY = 0.6
"""No two plans of this weight can share a user or a cell."""


class PlanMaster(Master[Plan]):
    """Model (10) to (13) of the paper: a row for each user, then a row for each cell.

    A user may go without a plan at a penalty above any schedule's cost, so the LP is feasible.
    """

    def __init__(self, planner: Planner, progress: Progress, plans: Iterable[Plan]) -> None:
        lower = np.concatenate([np.ones(planner.users), np.full(planner.cells, -np.inf)])
        super().__init__(lower, np.ones(lower.size))
        self._planner = planner
        self._progress = progress
        if not planner.costs.step:
            self.tighten()  # No rounding will make up for a bound that falls a little short.
        self.add_auxiliary(np.arange(planner.users), 1.0, 2 * planner.costs.ceiling)
        self.add(map(self.column, plans))

    @property
    def tie_break(self) -> float:
        planner = self._planner
        chargeable = max(planner.users, 1) * (planner.cells + planner.instance.slots)
        return _BOUND_GIVEN_UP * max(self._progress.bound / planner.costs.unit_w, 1) / chargeable

    def column(self, plan: Plan) -> Column[Plan]:
        rows = np.concatenate([[plan.user], self._planner.users + plan.cells])
        return Column(plan, plan.cost, rows, np.ones(rows.size))

    def add_plans(self, plans: Iterable[Plan]) -> None:
        self._progress.count("columns", self.add(map(self.column, plans)))

    def cell_prices(self, duals: Floats) -> Floats:
        return -duals[self._planner.users :]

    def price(
        self, duals: Floats, rules: Rules | None = None, step: Step = UNRECORDED
    ) -> Pricing[Plan]:
        """Each user's cheapest plan under its row of `rules`, and the Lagrangian bound."""
        plans, bound = self._planner.relaxation(
            self.cell_prices(duals), self._progress, rules, tie_break=self.tie_break, step=step
        )
        return Pricing([self.column(plan) for plan in plans], bound)

    def restrict(self, rules: Rules) -> None:
        """Allow only the plans that keep their user's row of `rules`."""
        if not self.columns:
            return
        plans = [column.item for column in self.columns]
        users = np.array([plan.user for plan in plans])
        sizes = np.array([plan.cells.size for plan in plans])
        met = rules[users.repeat(sizes), np.concatenate([plan.cells for plan in plans])]
        starts = sizes.cumsum() - sizes
        banned = np.logical_or.reduceat(met == BANNED, starts)
        lacking = np.add.reduceat(met == REQUIRED, starts) < (rules == REQUIRED).sum(axis=1)[users]
        self.set_column_bounds(0.0, np.where(banned | lacking, 0.0, np.inf))

    def usage(self, solution: MasterSolution) -> Floats:
        """How much of each cell each user has: user × cell."""
        usage = np.zeros((self._planner.users, self._planner.cells))
        for position in solution.support:
            plan = self.columns[position].item
            usage[plan.user, plan.cells] += solution.weights[position]
        return usage

    def offer_if_whole(self, solution: MasterSolution) -> None:
        """Offer the plans of greatest weight, if they make a schedule."""
        heavy = np.flatnonzero(solution.weights > _MAJORITY)
        if heavy.size == self._planner.users:
            self._planner.offer((self.columns[position].item for position in heavy), self._progress)

    def trimmed(self, solution: MasterSolution, spare: int) -> Self:
        """A new master with the plans in use, and so many more of least reduced cost."""
        reduced_costs = [column.reduced_cost(solution.duals) for column in self.columns]
        kept = np.union1d(solution.support, np.argsort(reduced_costs, kind="stable")[:spare])
        return type(self)(self._planner, self._progress, (self.columns[k].item for k in kept))
