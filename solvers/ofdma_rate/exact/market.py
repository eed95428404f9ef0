"""The subcarriers as a market, for many users who each have a channel and few subcarriers.

Its rows are the subcarriers and the power limit, and its values are objectives negated.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.progress import Progress
from ...core.proof import Step
from ...core.tolerances import ROUNDING
from ...engines.columns import Columns
from ...engines.kernel import kernel, monotonic_s
from ..system import System
from ..water_filling import Capacity
from .dual import pour
from .selection import Selection, link_of, new_selection, select

_MANY_USERS = 16
"""With fewer, the tree on Newton's prices is faster: it can branch on each user's count."""
_MOST_PAIRS = 4_000_000
"""Of user and subcarrier. A round passes over all of them several times."""
_SCALE = 0.05
"""Of the mean price of a subcarrier."""
_POWER_SCALE = 0.3
_LEAST_PRICE = 1e-6
"""Of the objective. Water levels are divided by the price of power, and must stay finite."""
_SHORTLIST, _SHORTLIST_PER_SUBCARRIER = 30, 2
"""The subcarriers that a user keeps in mind, and how many more for each that it takes."""


def suits_market(system: System) -> bool:
    return _MANY_USERS <= system.demand.size <= _MOST_PAIRS // system.cap.size


class SubcarrierMarket(ABC):
    """See `engines.market.Market`. With a `reward` for each user served, any may go unserved."""

    def __init__(
        self, system: System, progress: Progress, step: Step, worth: float, reward: float = 0.0
    ) -> None:
        """`worth` is a rough size for the objective."""
        self._system, self._progress, self._step = system, progress, step
        self._worth, self._reward = worth, reward
        self.goods = system.cap.size
        self._selection = new_selection(system)
        users = system.demand.size
        self._everything = np.tile(np.arange(self.goods), (users, 1)), np.full(users, self.goods)
        self._shortlists = self._everything

    @property
    @abstractmethod
    def cutoff(self) -> float: ...

    @abstractmethod
    def objective(self, bound: float) -> float:
        """A bound of the market, as one on the objective."""

    @abstractmethod
    def settle(self, favourites: Columns, owner: Ints, prices: Floats) -> None: ...

    def prove(self, bound: float) -> None:
        self._progress.prove(max(self.objective(bound), self._progress.value))

    def first_prices(self, limit: Capacity) -> Floats:
        """Those of plain water-filling, in proportion to the objective."""
        system, level = self._system, limit.level or 1.0
        rate = system.bandwidth * np.log1p(limit.power / system.noise.min(axis=0))
        prices = np.append(np.maximum(rate - limit.power / level, 0.0), system.budget / level)
        return prices * (self._worth / limit.rate)

    def scales(self, prices: Floats) -> Floats:
        least = _LEAST_PRICE * self._worth
        scales = np.full(prices.size, _SCALE * max(prices[:-1].sum(), least) / self.goods)
        scales[-1] = _POWER_SCALE * max(prices[-1], least)
        return scales

    def survey(self, prices: Floats) -> tuple[float, Columns]:
        prices = self._usable(prices[None])
        values, columns = self._select(prices, self._everything)
        if not np.isfinite(values).all():
            return -math.inf, columns
        profits = _profits(self._system, prices[0], self._selection.log_level)
        # Among equal subcarriers, all users would otherwise list the same few.
        profits += self.scales(prices[0])[0] * self._progress.budget.rng.random(profits.shape)
        sizes = _SHORTLIST + _SHORTLIST_PER_SUBCARRIER * self._selection.chosen.sum(axis=1)
        self._shortlists = np.argsort(-profits), np.minimum(sizes, self.goods)
        terms = np.append(values, prices)
        bound = -float(terms.sum() + ROUNDING * np.abs(terms).sum())
        self._step.price(
            self.objective(bound),
            rent=prices[0, :-1],
            power=prices[0, -1] / self._system.budget,
            demands=self._selection.multipliers,
        )
        return bound, columns

    def bids(self, prices: Floats) -> Columns:
        return self._select(self._usable(prices), self._shortlists)[1]

    def _usable(self, prices: Floats) -> Floats:
        prices = prices.copy()
        prices[:, -1] = np.maximum(prices[:, -1], _LEAST_PRICE * self._worth)
        return prices

    def _select(self, prices: Floats, lists: tuple[Ints, Ints]) -> tuple[Floats, Columns]:
        """A bound on each user's value, and its column.

        A user without a set gets an empty column, at a penalty if it has to be served.
        """
        system, selection = self._system, self._selection
        left_s = float(self._progress.budget.remaining_s)
        values = self._reward + _select_all(system, *lists, prices, left_s, selection)
        served = selection.value > (-self._reward if self._reward else -math.inf)
        cost = np.where(served, -self._reward - system.weight * selection.rate, 0.0)
        if self._reward:
            values = np.maximum(values, 0.0)
        else:
            cost[~served] = self._worth + prices[0].sum()
        taken = np.column_stack([selection.chosen, selection.power / system.budget])
        return values, Columns.of_rows(cost, np.where(served[:, None], taken, 0.0))


@kernel
def _select_all(
    system: System,
    lists: Ints,
    sizes: Ints,
    prices: Floats,
    time_limit_s: float,
    selection: Selection,
) -> Floats:
    """Each user's bound from `select`; infinite for those whom the time does not reach."""
    deadline_s, bounds = monotonic_s() + time_limit_s, np.full(sizes.size, math.inf)
    selection.value.fill(-math.inf)
    for user in range(sizes.size):
        if monotonic_s() > deadline_s:
            break
        own, among = prices[min(user, len(prices) - 1)], lists[user, : sizes[user]]
        bounds[user] = select(system, user, among, own, own[-1] / system.budget, selection)
    return bounds


@kernel
def _profits(system: System, prices: Floats, log_level: Floats) -> Floats:
    """user × subcarrier, at each user's own water level."""
    profits, power_price = np.empty((log_level.size, system.cap.size)), prices[-1] / system.budget
    for user in range(log_level.size):
        level = math.exp(log_level[user])
        for i in range(system.cap.size):
            power, rate = pour(level, log_level[user], link_of(system, user, i))
            profits[user, i] = power_price * (level * rate - power) - prices[i]
    return profits
