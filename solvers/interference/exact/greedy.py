"""`greedy`: a local search over on and off, whose best levels are then tuned."""

from pydantic import NonNegativeInt

from ....channel.arrays import Floats
from ....inputs.parameters import Parameters
from ...core.budget import Budget
from ...core.progress import Progress
from ..instance import Instance
from .local_search import switched, tuned
from .network import Network, network_of, offer, useful_links, value_at

_LINKS_PER_KICK = 2


class Options(Parameters):
    kicks: NonNegativeInt = 30
    """How often two random links are switched by force before a new descent."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    links = useful_links(instance)
    network = network_of(instance, links)
    level = good_levels(network, options.kicks, progress.budget)
    offer(progress, instance, value_at(network, level), level, links)


def good_levels(network: Network, kicks: int, budget: Budget, share: float = 1.0) -> Floats:
    """It takes no more than this share of the time that is left."""
    if not network.snr.size:
        return network.snr
    chosen = budget.rng.integers(network.snr.size, size=(kicks, _LINKS_PER_KICK))
    level = switched(network, chosen, share * budget.remaining_s / 2)
    return level if network.on_off else tuned(network, level, share * budget.remaining_s / 2)
