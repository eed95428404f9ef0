"""The cells as a market, for crowded bands. Its rows are the cells, and then some cliques."""

import math

import numpy as np
from numpy.typing import NDArray

from ....channel.arrays import Floats, Ints
from ...core.progress import Progress
from ...engines.columns import Columns, charges
from ...engines.kernel import kernel
from ...engines.market import Trading
from .blocks import ENOUGH, Blocks
from .cliques import (
    clique_charges,
    containing_prices,
    plan_spans,
    sorted_cliques,
    violated_cliques,
    with_cliques,
)
from .fronts import NO_SURCHARGE, Fronts
from .negotiation import polish
from .planner import Plan, Planner
from .reach import fill_reach, follow_reach, grid_density

_SCALE = 0.15
"""Like the next two, in the unit of `Costs`."""
_REGRET = 1.0
"""A block stays on the shortlist if a plan with it may cost no more than this above the best."""
_HEADROOM = 0.25
_PROVING_STATES, _FALLBACK_STATES = 8192, 64
_GRID_POINTS = 1025
_SINGLE_PRECISION = 1e-4
"""More than a sum of shares can lose on the grid, whose single precision doubles its speed."""
_MOST_SEPARATION_WORK = 20_000_000
"""Users times slots times subcarriers squared."""


class CellMarket:
    """See `engines.market.Market`."""

    def __init__(self, planner: Planner, progress: Progress) -> None:
        self._planner, self._progress = planner, progress
        self._slots, self._subcarriers = planner.instance.slots, planner.instance.subcarriers
        self.goods = planner.cells
        self._shortlists = list(planner.blocks)
        self._table = np.empty((0, 4), np.int64)
        self._cliques = sorted_cliques(self._slots, self._table)
        self._reach = np.empty((self._slots + 1, _GRID_POINTS), np.float32)
        self._latest: list[Plan] = []
        self._paid = np.zeros(planner.users)
        """For the latest plans, at the prices for which they were made."""

    @property
    def cutoff(self) -> float:
        return self._planner.costs.needed(self._progress.cutoff)

    def scales(self, prices: Floats) -> Floats:
        return np.full(prices.size, _SCALE)

    def prove(self, bound: float) -> None:
        self._progress.prove(min(self._planner.costs.rounded_w(bound), self._progress.value))

    def survey(self, prices: Floats) -> tuple[float, Columns]:
        planner, cell_prices = self._planner, prices[: self.goods]
        containing, plans, least_sums = self._containing(prices), [], []
        for user, blocks in enumerate(planner.blocks):
            if self._progress.budget.expired:
                return -math.inf, self._columns(self._latest or plans)
            surcharge = self._surcharge(blocks, user, prices, containing)
            fronts = planner.fronts(blocks, cell_prices, surcharge=surcharge)
            assert fronts is not None
            choice, least = planner.solve_knapsack(fronts, _PROVING_STATES)
            plans.append(planner.plan(user, choice))
            least_sums.append(least)
            self._paid[user] = fronts.cost[choice].sum()
            grid = cell_prices.reshape(self._slots, self._subcarriers)
            budget = self._paid[user] + _REGRET
            kept = _affordable(blocks, grid, surcharge, fronts, budget, self._reach)
            self._shortlists[user] = blocks.only(kept)
        self._latest = plans
        bound = planner.bound(least_sums, prices, self._progress.proof.root, self._table)
        return bound, self._columns(plans)

    def bids(self, prices: Floats) -> Columns:
        planner, rng = self._planner, self._progress.budget.rng
        containing, latest = self._containing(prices[0]), self._columns(self._latest)
        budgets = _HEADROOM + np.minimum(latest.cost + charges(latest, prices), self._paid + 1)
        choice, dither = np.empty(self._slots, np.int64), rng.random((planner.users, self._slots))
        for user, blocks in enumerate(self._shortlists):
            if self._progress.budget.expired:
                break
            own = prices[min(user, len(prices) - 1)]
            surcharge = self._surcharge(blocks, user, own, containing)
            fronts = planner.fronts(blocks, own[: self.goods], surcharge=surcharge)
            assert fronts is not None
            if not _choose_on_grid(fronts, budgets[user], dither[user], self._reach, choice):
                choice[:] = planner.solve_knapsack(fronts, _FALLBACK_STATES)[0]
            self._paid[user] = fronts.cost[choice].sum()
            self._latest[user] = planner.plan(user, choice, blocks)
        return self._columns(self._latest)

    def settle(self, favourites: Columns, owner: Ints, prices: Floats) -> None:
        plans = self.plans(favourites)
        if self._planner.load(plans).max() <= 1:
            polish(self._planner, self._progress, plans)

    def plans(self, columns: Columns) -> list[Plan]:
        rows = np.split(columns.row.astype(np.int64), columns.start[1:])[:-1]
        return [
            Plan(user, cost, own[own < self.goods])
            for user, cost, own in zip(
                columns.user.tolist(), columns.cost.tolist(), rows, strict=True
            )
        ]

    def separate(self, trading: Trading) -> None:
        """Drop the cliques that have no price, and add those that the mixture violates."""
        bundle, subcarriers = trading.bundle, self._subcarriers
        if self._planner.users * self.goods * subcarriers > _MOST_SEPARATION_WORK:
            return
        spans = plan_spans(bundle.columns, self._slots, subcarriers)
        new = violated_cliques(spans, bundle.columns.user, bundle.weights, subcarriers)
        slack = 1 - bundle.shares().sum(axis=0)[self.goods :]
        kept = np.flatnonzero(bundle.centre[self.goods :] > _SCALE * np.maximum(slack, 0.0))
        self._table, source = np.unique(
            np.vstack([self._table[kept], new]), axis=0, return_index=True
        )
        self._cliques = sorted_cliques(self._slots, self._table)
        former = np.append(self.goods + kept, np.full(len(new), -1))[source]
        columns = with_cliques(bundle.columns, self._cliques, subcarriers)
        trading.change_rows(np.append(np.arange(self.goods), former), columns)

    def _containing(self, prices: Floats) -> Floats | None:
        if not len(self._table):
            return None
        return containing_prices(self._cliques, prices[self.goods :], self._subcarriers)

    def _surcharge(
        self, blocks: Blocks, user: int, prices: Floats, containing: Floats | None
    ) -> Floats:
        if containing is None:
            return NO_SURCHARGE
        return clique_charges(blocks, user, self._cliques, prices[self.goods :], containing)

    def _columns(self, plans: list[Plan]) -> Columns:
        start = np.cumsum([0, *(plan.cells.size for plan in plans)])
        row = np.concatenate([np.empty(0, np.int64), *(plan.cells for plan in plans)])
        cost = np.array([plan.cost for plan in plans])
        columns = Columns(
            np.arange(cost.size), cost, start, row.astype(np.uint32), np.ones(row.size)
        )
        return with_cliques(columns, self._cliques, self._subcarriers)


@kernel
def _choose_on_grid(
    fronts: Fronts, budget: float, dither: Floats, reach: NDArray[np.float32], choice: Ints
) -> bool:
    """A nearly cheapest choice, if one is found within the budget.

    Each slot's costs are rounded to the grid with its own random offset, which favours no option.
    """
    density, order = grid_density(budget, reach.shape[1]), np.arange(choice.size)
    shifted = Fronts(fronts.start, fronts.share, np.empty(fronts.start[-1]), fronts.block)
    for slot in order:
        for option in range(fronts.start[slot], fronts.start[slot + 1]):
            shifted.cost[option] = fronts.cost[option] + dither[slot] / density
    fill_reach(shifted, order, budget, density, reach)
    if not follow_reach(shifted, order, reach, density, choice):
        return False
    share = 0.0
    for option in choice:
        share += fronts.share[option]
    return float(share) >= ENOUGH


@kernel
def _affordable(
    blocks: Blocks,
    prices: Floats,
    surcharge: Floats,
    fronts: Fronts,
    budget: float,
    reach: NDArray[np.float32],
) -> np.ndarray:
    """Which blocks leave enough of the budget to meet the rest of the demand, in any slots."""
    density, slots = grid_density(budget, reach.shape[1]), len(prices)
    fill_reach(fronts, np.arange(slots), budget, density, reach)
    kept, running = np.zeros(blocks.share.size, np.bool_), np.zeros(prices.shape[1] + 1)
    for slot in range(slots):
        for cell in range(prices.shape[1]):
            running[cell + 1] = running[cell] + prices[slot, cell]
        for block in range(blocks.start[slot], blocks.start[slot + 1]):
            first, end = blocks.first[block], blocks.end[block]
            left = budget - blocks.cost[end - first] - (running[end] - running[first])
            left -= surcharge[block] if surcharge.size else 0.0
            if left >= 0:
                rest = reach[0, int(min(left, budget) * density)]
                kept[block] = blocks.share[block] + rest >= ENOUGH * (1 - _SINGLE_PRECISION)
    return kept
