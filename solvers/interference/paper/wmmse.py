"""WMMSE, with the start and the stopping rule of Sun et al.

Shi, Razaviyayn, Luo and He, "An iteratively weighted MMSE approach to distributed sum-utility
maximization for a MIMO interfering broadcast channel", 2011.
"""

from pydantic import NonNegativeFloat, PositiveInt

from ....inputs.parameters import Parameters
from ...core.progress import Progress
from ..exact.network import network_of
from ..instance import Instance
from .fixed_point import iterate


class Options(Parameters):
    iterations: PositiveInt = 100
    tolerance_bps_hz: NonNegativeFloat = 1e-3
    """It stops at an iteration that gains no more than this; with 0, only at the last."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    iterate(instance, progress, network_of(instance), options.iterations, options.tolerance_bps_hz)
