"""CG-SE: column generation from IDGS, priced by CSCR and, where that fails, Smart Enumeration."""

from ...core.problem import NoOptions
from ...core.progress import Progress
from ..exact.schedule import Frame
from ..instance import Instance
from .branch_and_price import BranchAndPrice
from .cscr import remove_by_sums
from .idgs import idgs_schedule
from .restricted_master import Pricers
from .smart_enumeration import enumerate_smartly


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    if frame := Frame.open(instance, progress, proves=True):
        pricers = Pricers(remove_by_sums, enumerate_smartly)
        BranchAndPrice(frame, pricers, idgs_schedule(frame)).solve_root()
