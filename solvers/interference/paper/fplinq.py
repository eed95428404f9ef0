"""FPLinQ, as Cui, Shen and Yu run it: a fixed number of iterations, which know of no SNR gap.

Shen and Yu, "FPLinQ: a cooperative spectrum sharing strategy for device-to-device communications",
2017.
"""

from pydantic import PositiveInt

from ....inputs.parameters import Parameters
from ...core.progress import Progress
from ..exact.network import network_of
from ..instance import Instance
from .fixed_point import iterate


class Options(Parameters):
    iterations: PositiveInt = 100
    with_gap: bool = False
    """Whether the iterations take the SNR gap into account."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    network = network_of(instance)
    if not options.with_gap:
        network = network._replace(snr=network.snr * instance.snr_gap)
    iterate(instance, progress, network, options.iterations, 0.0)
