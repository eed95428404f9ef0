"""What the paper's two column generation schemes share: pricing and the integer master."""

import math
from typing import Literal

import numpy as np

from ....channel.arrays import Floats
from ....inputs.parameters import Parameters
from ...core.progress import Progress
from ...engines.column_generation import Pricing
from ...engines.mip import Backend, solve_mip
from ...engines.model import ModelBuilder
from ..exact.blocks import ENOUGH
from ..exact.plan_master import PlanMaster
from ..exact.planner import Plan, Planner, lagrangian_bound

_PRICING_LIMIT_S = 30.0
_INTEGER_MASTER_NODES = 100


class SchemeOptions(Parameters):
    pricing: Literal["knapsack", "mip"] = "knapsack"
    """Price by the knapsack kernel, or by a general MIP solver as the paper does."""
    backend: Backend = "highs"
    """The MIP solver for the integer master, and for pricing by `mip`."""


class Scheme:
    """A master that starts with the users' cheapest plans at zero prices."""

    def __init__(self, planner: Planner, progress: Progress, options: SchemeOptions) -> None:
        self._planner = planner
        self._progress = progress
        self._options = options
        self.master = PlanMaster(planner, progress, [])
        self.priced: list[Plan] = []
        """The plans from the latest pricing."""
        self._columns_tried = 0
        self._chosen = np.empty(0, np.int64)

        progress.prove(0.0)
        if not planner.users:
            planner.offer([], progress)
        with progress.phase("pricing"):
            self.price(np.zeros(planner.users + planner.cells))
        self.master.add_plans(self.priced)

    def price(self, duals: Floats) -> Pricing[Plan]:
        """Solve (15) to (18) for every user, and report the bound, unrounded as in the paper."""
        if self._options.pricing == "knapsack":
            pricing = self.master.price(duals)
        else:
            pricing = self._price_by_mip(self.master.cell_prices(duals))
        self.priced = [column.item for column in pricing.columns]
        self._progress.prove(min(self._planner.costs.plain_w(pricing.bound), self._progress.value))
        return pricing

    def accept(self, plans: list[Plan]) -> None:
        """Offer a schedule made of the master's plans. The integer master starts from the best."""
        value_w = self._progress.value
        self._planner.offer(plans, self._progress)
        if self._progress.value < value_w:
            self._chosen = np.array([self.master.position[plan] for plan in plans])

    def solve_integer_master(self) -> None:
        """Look for a better schedule among the known plans, if any are new."""
        columns, budget = self.master.columns, self._progress.budget
        if self._progress.done or len(columns) == self._columns_tried:
            return
        self._columns_tried = len(columns)
        hint = np.bincount(self._chosen, minlength=len(columns)).astype(np.float64)
        with self._progress.phase("integer_master"):
            result = solve_mip(
                self.master.integer_model(),
                budget.remaining_s,
                backend=self._options.backend,
                hint=hint if self._chosen.size else None,
                max_nodes=_INTEGER_MASTER_NODES,
            )
        if result.x is not None:
            self.accept([columns[position].item for position in np.flatnonzero(result.x > 0.5)])

    def _price_by_mip(self, prices: Floats) -> Pricing[Plan]:
        planner, budget = self._planner, self._progress.budget
        slots, subcarriers = planner.instance.slots, planner.instance.subcarriers
        running = np.append(0.0, prices.cumsum())
        plans, least_sums = [], []
        for user, blocks in enumerate(planner.blocks):
            if not blocks.share.size:
                return Pricing([], math.inf)
            slot = np.arange(slots).repeat(np.diff(blocks.start))
            first, end = slot * subcarriers + blocks.first, slot * subcarriers + blocks.end
            cost = blocks.cost[end - first]
            builder = ModelBuilder()
            chosen = builder.add_variables(cost + running[end] - running[first], integer=True)
            builder.add_terms(builder.add_rows(1, lower=ENOUGH), chosen, blocks.share)
            builder.add_terms(builder.add_rows(slots, upper=1.0)[slot], chosen)
            limit_s = min(_PRICING_LIMIT_S, budget.remaining_s)
            result = solve_mip(builder.build(), limit_s, backend=self._options.backend)
            least_sums.append(max(result.bound, 0.0))
            taken = np.empty(0, np.int64) if result.x is None else np.flatnonzero(result.x > 0.5)
            if blocks.share[taken].sum() >= ENOUGH:
                cells = np.concatenate([np.arange(first[b], end[b]) for b in taken])
                plans.append(Plan(user, float(cost[taken].sum()), cells))
        return Pricing([*map(self.master.column, plans)], lagrangian_bound(least_sums, prices))
