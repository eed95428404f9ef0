"""Standard column generation: Algorithm 1 of the paper."""

from ...core.progress import Progress
from ...engines.column_generation import generate_columns
from ..exact.planner import Planner
from ..instance import Instance
from .scheme import Scheme, SchemeOptions


def solve(instance: Instance, progress: Progress, options: SchemeOptions) -> None:
    with progress.phase("setup"):
        planner = Planner.prepare(instance, progress.budget)
    if planner is None:
        return
    scheme = Scheme(planner, progress, options)
    scheme.solve_integer_master()
    if progress.done:
        return
    for _ in generate_columns(scheme.master, scheme.price, progress):
        scheme.solve_integer_master()
        progress.mark()
        if progress.done:
            return
