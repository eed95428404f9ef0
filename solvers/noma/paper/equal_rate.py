"""The paper's baseline 3: the best seating if users split their demands evenly over their seats.

The paper hands this integer program to a general solver. The search of `exact` solves it too,
with narrower ranges of rates. Its bounds hold for even splits only, so none is reported.
"""

from pydantic import PositiveInt

from ....inputs.parameters import Parameters
from ...core.progress import Progress
from ..exact.incumbent import Incumbent
from ..exact.search import search
from ..instance import Instance


class Options(Parameters):
    max_nodes: PositiveInt = 20_000
    """The search stops after so many nodes, and says so."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    incumbent = Incumbent(instance, progress, equal_rates=True)
    if incumbent.start() and incumbent.model.demand.size:
        search(incumbent, progress, options.max_nodes)
        if progress.budget.expired or progress.counters.get("nodes", 0) >= options.max_nodes:
            progress.message = "stopped at a limit, so a better even split may exist"
