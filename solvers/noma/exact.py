"""Branch and price on who sits where. For given seats, the power is convex in the rates."""

from ..core.problem import NoOptions
from ..core.progress import Progress
from .incumbent import Incumbent
from .instance import Instance
from .search import search


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    incumbent = Incumbent(instance, progress)
    if not incumbent.start():
        progress.prove_infeasible()
        return
    progress.prove(0.0)
    search(incumbent, progress)
