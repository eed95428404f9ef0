"""The column generation loop, for minimisation. Its bounds come from pricing alone."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic

from ...channel.arrays import Floats
from ..core.progress import Progress
from .master import Column, Item, Master, MasterSolution
from .stabilisation import Stabiliser
from .tolerances import FINEST_REDUCED_COST, REDUCED_COST


@dataclass(frozen=True)
class Pricing(Generic[Item]):
    """Candidate columns at some prices, and what pricing proved there."""

    columns: Sequence[Column[Item]]
    bound: float = -math.inf
    """A lower bound on the master over all columns. Heuristic pricing leaves it out."""


@dataclass(frozen=True)
class Iteration:
    solution: MasterSolution
    bound: float
    """The best that pricing has proven so far, in the master's units."""
    converged: bool
    """Pricing offered nothing that improves the unstabilised master. Not a proof in itself."""


def generate_columns(
    master: Master[Item],
    price: Callable[[Floats], Pricing[Item]],
    progress: Progress,
    stabiliser: Stabiliser | None = None,
    pricing_phase: str = "pricing",
) -> Iterator[Iteration]:
    """Alternate master and pricing until convergence or the deadline, yielding after each round.

    The caller reports bounds, looks for solutions and applies its own stopping rules, since only
    it knows whether the master stands for the whole instance or for one node.
    """
    stabiliser = stabiliser or Stabiliser()
    tolerance = FINEST_REDUCED_COST if master.tight else REDUCED_COST
    bound = -math.inf
    while not progress.budget.expired:
        with progress.phase("master"):
            solution = master.solve(progress.budget.remaining_s)
        if solution is None:
            return
        prices = stabiliser.prices(solution)
        with progress.phase(pricing_phase):
            pricing = price(prices)
        bound = max(bound, pricing.bound)
        added = master.add(
            column for column in pricing.columns if column.reduced_cost(solution.duals) < -tolerance
        )
        restrained = stabiliser.update(solution, prices, pricing.bound, added > 0)
        progress.count("iterations")
        progress.count("columns", added)
        converged = not added and not restrained
        yield Iteration(solution, bound, converged)
        if converged:
            return
