"""The paper's integer program, (1) to (5), in a general MIP solver."""

from ....inputs.parameters import Parameters
from ...core.progress import Progress
from ...engines.mip import Backend, require_memory
from ..exact.compact import model_nonzeros
from ..exact.compact_mip import search_compact
from ..instance import Instance
from ..solution import Solution


class Options(Parameters):
    backend: Backend = "highs"
    """The MIP solver of OR-Tools."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    if not instance.demand_bits.any():
        progress.offer(0.0, Solution(blocks=()))
        progress.prove(0.0)
        return
    require_memory(model_nonzeros(instance))
    progress.prove(search_compact(instance, progress, options.backend))
