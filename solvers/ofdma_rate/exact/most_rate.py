"""The search for the greatest weighted rate, by whichever method suits the instance."""

import math
from typing import Any

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.progress import Progress
from ...engines.columns import Columns
from ...engines.market import NOBODY, Trading
from ...engines.tree import Branch, search_tree
from ..system import System, for_bounds
from ..water_filling import Capacity, capacity, exceeds
from .count_search import CountSearch, suits
from .incumbent import Incumbent
from .market import SubcarrierMarket, suits_market
from .price_search import PriceSearch

_DIVE_NODES = 12
_DIVES_OF_PATIENCE = 4


def maximise_rate(system: System, progress: Progress, *, complete: bool) -> None:
    """Search the whole tree, or else dive once and claim no bound."""
    incumbent, limit = Incumbent(system, progress), capacity(system)
    if exceeds(system, limit) or np.count_nonzero(system.demand) > system.cap.size:
        if complete:
            progress.prove_infeasible()
        return
    if limit.rate == 0:
        incumbent.offer(np.zeros(system.cap.size, np.int64))

    search_type: Any = CountSearch if suits(system) else PriceSearch
    if search_type is PriceSearch and suits_market(system) and limit.rate > 0:
        market = _RateMarket(incumbent, limit)
        trading = Trading(market, market.first_prices(limit), progress, proves=complete)
        trading.run(_DIVES_OF_PATIENCE if complete else 0)
        hopeless = trading.bound >= market.cutoff
        if progress.done or (not complete and (progress.solution or hopeless)):
            return
    search = search_type(incumbent, limit, complete=complete)
    search_tree(
        Branch(incumbent.in_bps(limit.rate), search.root()),
        search.expand,
        progress,
        order="dive" if complete else "depth",
        max_nodes=math.inf if complete else _DIVE_NODES,
        proves=complete,
    )


class _RateMarket(SubcarrierMarket):
    def __init__(self, incumbent: Incumbent, limit: Capacity) -> None:
        system = for_bounds(incumbent.system)
        super().__init__(system, incumbent.progress, limit.rate * float(system.weight.mean()))
        self._incumbent, self._limit = incumbent, limit

    @property
    def cutoff(self) -> float:
        return -max(self._incumbent.cutoff, self._incumbent.floor)

    def prove(self, bound: float) -> None:
        incumbent, most = self._incumbent, min(-bound, self._limit.rate)
        most_bps = incumbent.in_bps(most) if most >= incumbent.floor else -math.inf
        self._progress.prove(max(most_bps, self._progress.value))

    def settle(self, favourites: Columns, owner: Ints, prices: Floats) -> None:
        system = self._system
        owner = np.where(owner == NOBODY, system.gain.argmax(axis=0), owner)
        level = system.budget / self._usable(prices[None])[0, -1]
        self._incumbent.search_from(owner, level, math.inf)
