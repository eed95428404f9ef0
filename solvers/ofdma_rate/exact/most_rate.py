"""The search for the greatest weighted rate, by whichever method suits the instance."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.problem import Declined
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
from .recording import record_capacity, start_step

_DIVE_NODES = 12
_DIVES_OF_PATIENCE = 4
_MOST_NODES_TO_CERTIFY = 400


def maximise_rate(system: System, progress: Progress, *, complete: bool) -> None:
    """Search the whole tree, or else dive once and claim no bound."""
    incumbent, limit = Incumbent(system, progress), capacity(system)
    hopeless = exceeds(system, limit) or np.count_nonzero(system.demand) > system.cap.size
    if progress.proof:
        record_capacity(
            system, progress, limit, -math.inf if hopeless else incumbent.in_bps(limit.rate)
        )
    if hopeless:
        if complete:
            progress.prove_infeasible()
        return
    if limit.rate == 0:
        incumbent.offer(np.zeros(system.cap.size, np.int64))

    by_counts = suits(system)
    if complete:
        progress.prove(incumbent.in_bps(limit.rate))
    if not by_counts and suits_market(system) and limit.rate > 0:
        market = _RateMarket(incumbent, limit)
        trading = Trading(market, market.first_prices(limit), progress, proves=complete)
        trading.run(_DIVES_OF_PATIENCE if complete else 0)
        hopeless = trading.bound >= market.cutoff
        if progress.done or (not complete and (progress.solution or hopeless)):
            return
    search = (CountSearch if by_counts else PriceSearch)(incumbent, limit, complete=complete)
    if not complete:
        _search(search, incumbent, limit, order="depth", max_nodes=_DIVE_NODES, proves=False)
    elif by_counts and progress.proof:
        _search_twice(search, incumbent, limit)
    else:
        _search(search, incumbent, limit, order="dive")


def _search(search: Any, incumbent: Incumbent, limit: Capacity, **manner: Any) -> float:
    root = Branch(incumbent.in_bps(limit.rate), search.root())
    return search_tree(root, search.expand, incumbent.progress, **manner)


def _search_twice(counts: Any, incumbent: Incumbent, limit: Capacity) -> None:
    """The search on counts has no certificate, so prices get half the time to repeat it.

    Its own bound stands only if it decides an instance that they leave open.
    """
    progress, budget = incumbent.progress, incumbent.progress.budget
    halfway_s = (budget.elapsed_s + budget.time_limit_s) / 2
    progress.budget = replace(budget, time_limit_s=halfway_s)
    bound = _search(counts, incumbent, limit, order="dive", proves=False)
    progress.budget = budget
    if progress.closes(progress.bound):
        return
    # That the exact constraints cannot be met needs no proof: the checker's slack comes next.
    if incumbent.system.slack or bound > -math.inf:
        with suppress(Declined):
            prices = PriceSearch(incumbent, limit, complete=True)
            most_nodes = _MOST_NODES_TO_CERTIFY if progress.closes(bound) else math.inf
            _search(prices, incumbent, limit, order="dive", max_nodes=most_nodes)
    if progress.closes(bound) and not progress.closes(progress.bound):
        progress.prove(bound)


class _RateMarket(SubcarrierMarket):
    def __init__(self, incumbent: Incumbent, limit: Capacity) -> None:
        system, progress = for_bounds(incumbent.system), incumbent.progress
        super().__init__(
            system, progress, start_step(system, progress), limit.rate * float(system.weight.mean())
        )
        self._incumbent = incumbent

    @property
    def cutoff(self) -> float:
        return -max(self._incumbent.cutoff, self._incumbent.floor)

    def objective(self, bound: float) -> float:
        return self._incumbent.proven_bps(-bound)

    def settle(self, favourites: Columns, owner: Ints, prices: Floats) -> None:
        system = self._system
        owner = np.where(owner == NOBODY, system.gain.argmax(axis=0), owner)
        level = system.budget / self._usable(prices[None])[0, -1]
        self._incumbent.search_from(owner, level, math.inf)
