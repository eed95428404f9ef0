"""The subchannels as a market, for instances on which a simplex master crawls.

Its rows are the subchannels and the total power, as in `pricing`.
"""

import itertools
import math

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.progress import Progress
from ...engines.columns import Columns
from ...engines.kernel import kernel
from ...engines.market import Trading
from .choices import IDLE, Menu, Scope
from .fixing import surcharges
from .heuristic import round_prices
from .model import Model, Priced
from .pricing import best_loading
from .recording import record_prices

_MANY_ROWS = 160
_FIRST_SURVEYS = 4
_LEAST_SCALE = 1e-3
"""Of the cost of a subchannel, so that prices of 0 can rise again."""
_SHORTLIST, _SHORTLIST_PER_SUBCHANNEL = 60, 12
"""The choices that a user keeps, and how many more for each subchannel that it takes."""
_BIDDING_FRONT_SIZE = 8


def is_large(model: Model) -> bool:
    """Whether the market finds prices sooner than the simplex method."""
    return model.instance.users + model.instance.subchannels >= _MANY_ROWS


def open_market(model: Model, progress: Progress, *, proves: bool = True) -> Trading:
    """Trade until the prices are roughly right, with a first rounding in case time is short."""
    market = SubchannelMarket(model, progress)
    prices = market.first_prices()
    round_prices(model, model.whole, prices, np.full(market.goods, IDLE), progress)
    trading = Trading(market, prices, progress, proves=proves)
    for _ in itertools.islice(trading.surveys(_FIRST_SURVEYS), _FIRST_SURVEYS):
        pass
    if model.instance.user_power_w is not None:
        # Rounding mostly fails here: a user who loses one subchannel breaks its limit.
        trading.dive()
    return trading


class SubchannelMarket:
    """See `engines.market.Market`."""

    def __init__(self, model: Model, progress: Progress) -> None:
        self._model, self._progress = model, progress
        self._shortlist = model.whole
        self.goods = model.instance.subchannels

    @property
    def cutoff(self) -> float:
        return min(self._progress.cutoff, self._model.ceiling)

    def first_prices(self) -> Floats:
        return np.append(np.full(self.goods, self._model.alone.bound / self.goods), 0.0)

    def scales(self, prices: Floats) -> Floats:
        cost, rent = self._model.alone.bound, float(prices[:-1].sum())
        scales = (prices + max(rent, _LEAST_SCALE * cost) / self.goods) / 2
        scales[-1] = cost + rent + prices[-1]
        return scales

    def survey(self, prices: Floats) -> tuple[float, Columns]:
        priced = self._model.price(self._model.whole, prices)
        record_prices(self._model, self._progress.proof.root, prices, priced)
        if not self._progress.budget.expired:
            self._shortlist = self._best_choices(prices, priced)
        return priced.bound, self._columns(priced.loadings)

    def prove(self, bound: float) -> None:
        bound = math.inf if bound >= self._model.ceiling else bound
        self._progress.prove(min(bound, self._progress.value))

    def bids(self, prices: Floats) -> Columns:
        loadings = np.empty(self._model.instance.gain_to_noise.shape, np.int64)
        _bid(self._model.menu, self._shortlist, prices, loadings)
        return self._columns(loadings)

    def settle(self, favourites: Columns, owner: Ints, prices: Floats) -> None:
        with self._progress.phase("rounding"):
            round_prices(self._model, self._model.whole, prices, owner, self._progress)

    def _best_choices(self, prices: Floats, priced: Priced) -> Scope:
        model = self._model
        # Measured from values of 0, a surcharge is the least that a loading with the choice costs.
        least = surcharges(model.menu, model.whole, prices, 0 * priced.values, priced.weights)
        starts, kept = model.whole.start[:: self.goods], np.zeros(least.size, np.bool_)
        for first, end, loading in zip(starts[:-1], starts[1:], priced.loadings, strict=True):
            made = loading[loading != IDLE]
            room = _SHORTLIST + _SHORTLIST_PER_SUBCHANNEL * made.size
            kept[first + least[first:end].argsort(kind="stable")[:room]] = kept[made] = True
        scope = model.scope(np.flatnonzero(kept), model.whole.forced)
        return scope._replace(front_size=_BIDDING_FRONT_SIZE)

    def _columns(self, loadings: Ints) -> Columns:
        """A user for whom no loading was found gets an empty one, dearer than any allocation."""
        menu, used = self._model.menu, loadings != IDLE
        cost = menu.cost[loadings].sum(axis=1, where=used)
        cost[~used.any(axis=1) & (menu.demand_units > 0)] = self._model.ceiling
        power = menu.power_w[loadings].sum(axis=1, where=used) / menu.total_power_w
        return Columns.of_rows(cost, np.column_stack([used, power]))


@kernel
def _bid(menu: Menu, scope: Scope, prices: Floats, loadings: Ints) -> None:
    for user in range(len(loadings)):
        own = prices[min(user, len(prices) - 1)]
        best_loading(menu, scope, user, own, menu.user_power_w[user], loadings[user])
