"""The LP relaxation of the paper's integer program: a bound, and no schedule.

Of its millions of variables few are ever used, so they enter the LP only when they price out.
That gives the same value in far less memory, and a valid bound in every round.
"""

import numpy as np

from ....channel.arrays import Floats
from ...core.budget import Budget
from ...core.problem import NoOptions
from ...core.progress import Progress
from ...core.tolerances import ROUNDING
from ...engines.column_generation import Pricing, generate_columns
from ...engines.master import Column, Master
from ...engines.tolerances import NEGLIGIBLE_WEIGHT
from ..exact.blocks import ENOUGH, require_room
from ..exact.costs import Costs
from ..instance import Instance
from .compact import all_blocks, block_shares

_LARGEST_SHARE = 1e6
_COLUMNS_PER_ROUND = 20_000
_PENALTIES = (2.0, 1e3, 1e6)
"""For unmet demand, in multiples of the dearest schedule. Each is tried if the last fell short."""

_Variable = tuple[int, int, int]
"""User, slot and block."""


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    progress.prove(0.0)
    costs = Costs(instance)
    users, slots, subcarriers = len(costs.senders), instance.slots, instance.subcarriers
    require_room(users * slots * subcarriers * (subcarriers + 1) // 2)
    shares = []
    for user in costs.senders:
        shares.append(block_shares(instance, user, _LARGEST_SHARE))
        if progress.budget.expired:
            return
    if not shares:
        return

    # The rows: each user's demand, one block for each user and slot, one user for each cell.
    counts = [users, users * slots + slots * subcarriers]
    master: Master[_Variable] = Master(
        np.repeat([1, -np.inf], counts), np.repeat([np.inf, 1], counts)
    )
    unmet = master.add_auxiliary(np.arange(users), 1.0, 0.0)
    pricer = _BlockPricer(instance, costs, shares, progress.budget)
    for penalty in _PENALTIES:
        master.set_auxiliary_costs(unmet, penalty * max(costs.ceiling, 1.0))
        shortfall = 0.0
        for iteration in generate_columns(master, pricer.price, progress):
            progress.prove(costs.plain_w(iteration.bound))
            if progress.done:
                return
            shortfall = iteration.solution.auxiliary.max()
        if shortfall <= NEGLIGIBLE_WEIGHT:
            return


class _BlockPricer:
    def __init__(
        self, instance: Instance, costs: Costs, shares: list[Floats], budget: Budget
    ) -> None:
        self._slots, self._subcarriers = instance.slots, instance.subcarriers
        self._first, self._width = all_blocks(instance.subcarriers)
        self._costs = costs.by_width
        self._shares = shares
        self._budget = budget

    def price(self, duals: Floats) -> Pricing[_Variable]:
        """The best block of each user and slot, and the bound that relaxes demands and cells."""
        users, slots = len(self._shares), self._slots
        rewards, prices = duals[:users], -duals[users * (1 + slots) :].reshape(slots, -1)
        running = np.pad(prices.cumsum(axis=1), ((0, 0), (1, 0)))
        block_prices = running[:, self._first + self._width] - running[:, self._first]
        columns, lost = [], float(prices.sum())
        for user, shares in enumerate(self._shares):
            if self._budget.expired:
                return Pricing([])
            net = self._costs[user, self._width] + block_prices - rewards[user] * shares
            best = net.argmin(axis=1)
            least = net[np.arange(slots), best]
            lost -= float(np.minimum(least, 0.0).sum())
            some = np.argsort(least, kind="stable")[: 1 + _COLUMNS_PER_ROUND // users].tolist()
            columns += [self._column(user, t, best[t]) for t in some if least[t] < 0]
        return Pricing(columns, ENOUGH * float(rewards.sum()) - lost * (1 + ROUNDING))

    def _column(self, user: int, slot: int, block: int) -> Column[_Variable]:
        users, width = len(self._shares), self._width[block]
        first_row = users * (1 + self._slots) + slot * self._subcarriers + self._first[block]
        rows = np.append([user, users + user * self._slots + slot], first_row + np.arange(width))
        values = np.append(self._shares[user][slot, block], np.ones(1 + width))
        return Column((user, slot, int(block)), self._costs[user, width], rows, values)
