"""The search for the greatest weighted rate, by whichever method suits the instance."""

import math
from typing import Any

import numpy as np

from ...core.progress import Progress
from ...engines.tree import Branch, search_tree
from .count_search import CountSearch, suits
from .incumbent import Incumbent
from .price_search import PriceSearch
from .system import System
from .water_filling import capacity, exceeds

_DIVE_NODES = 12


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
    search = search_type(incumbent, limit, complete=complete)
    search_tree(
        Branch(incumbent.in_bps(limit.rate), search.root()),
        search.expand,
        progress,
        order="dive" if complete else "depth",
        max_nodes=math.inf if complete else _DIVE_NODES,
        proves=complete,
    )
