"""The master problem over plans: one for each user, and each cell used at most once."""

from collections.abc import Iterable

import numpy as np

from ...channel.arrays import Floats
from ..core.progress import Progress
from ..engines.column_generation import Pricing
from ..engines.master import Column, Master
from .fronts import Rules
from .planner import Plan, Planner


class PlanMaster(Master[Plan]):
    """Model (10) to (13) of the paper: a row for each user, then a row for each cell.

    A user may go without a plan at a penalty above any schedule's cost, so the LP is feasible.
    """

    def __init__(self, planner: Planner, progress: Progress) -> None:
        lower = np.concatenate([np.ones(planner.users), np.full(planner.cells, -np.inf)])
        super().__init__(lower, np.ones(lower.size))
        self._planner = planner
        self._progress = progress
        self.add_auxiliary(np.arange(planner.users), 1.0, 2 * planner.ceiling)

    def column(self, plan: Plan) -> Column[Plan]:
        rows = np.append(plan.user, self._planner.users + plan.cells)
        return Column(plan, plan.cost, rows, np.ones(rows.size))

    def add_plans(self, plans: Iterable[Plan]) -> None:
        self._progress.count("columns", self.add(map(self.column, plans)))

    def cell_prices(self, duals: Floats) -> Floats:
        return -duals[self._planner.users :]

    def price(self, duals: Floats, rules: Rules | None = None) -> Pricing[Plan]:
        """Each user's cheapest plan under its row of `rules`, and the Lagrangian bound."""
        plans, bound = self._planner.relaxation(self.cell_prices(duals), self._progress, rules)
        return Pricing([self.column(plan) for plan in plans], bound)
