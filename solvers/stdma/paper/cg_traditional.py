"""CG-traditional: column generation from single links, priced by a MIP."""

from ...core.progress import Progress
from ..exact.schedule import Frame, Schedule
from ..instance import Instance
from .branch_and_price import BranchAndPrice
from .mip_pricing import MipPricing, Options
from .restricted_master import Pricers


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    if frame := Frame.open(instance, progress, proves=True):
        pricers = Pricers(None, MipPricing(options.backend).search)
        BranchAndPrice(frame, pricers, Schedule.one_by_one(frame.demand)).solve_root()
