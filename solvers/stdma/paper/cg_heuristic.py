"""CG-Heu: column generation from IDGS, priced by CSCR alone. It proves nothing."""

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
    """Columns to generate at most. With 0, the LP is solved over the groups of IDGS."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    if frame := Frame.open(instance, progress, proves=False):
        pricers = Pricers(remove_by_sums, None)
        BranchAndPrice(frame, pricers, idgs_schedule(frame), options.max_iterations).solve_root()
