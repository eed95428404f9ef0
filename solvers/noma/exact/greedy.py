"""A matching of users to seats, improved by a short annealing."""

from pydantic import NonNegativeInt

from ....inputs.parameters import Parameters
from ...core.progress import Progress
from ..instance import Instance
from .incumbent import Incumbent


class Options(Parameters):
    effort: NonNegativeInt = 50
    """Moves that the annealing tries, for each pair of a seat and a user."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    incumbent = Incumbent(instance, progress)
    if incumbent.start():
        incumbent.anneal(options.effort)
