"""B&P-Heu: CG-Heu at each node of B&P-SE's tree. It proves nothing."""

from pydantic import NonNegativeInt

from ....inputs.parameters import Parameters
from ...core.progress import Progress
from ..exact.schedule import Frame
from ..instance import Instance
from .branch_and_price import BranchAndPrice
from .cscr import remove_by_sums
from .idgs import idgs_schedule
from .restricted_master import Pricers


class Options(Parameters):
    max_iterations: NonNegativeInt = 256
    """Columns to generate at most in each node."""
    max_branchings: NonNegativeInt = 256
    """Nodes to split at most."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    if frame := Frame.open(instance, progress, proves=False):
        pricers = Pricers(remove_by_sums, None)
        tree = BranchAndPrice(frame, pricers, idgs_schedule(frame), options.max_iterations)
        tree.search(on_links=True, max_branchings=options.max_branchings)
