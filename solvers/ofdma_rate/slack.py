"""Where the checker's slack decides, and where the exact constraints hold.

Powers are continuous, so they keep to the exact constraints if any assignment can. The checker
decides the rest: how many users are served, whether an instance is feasible at all, and whether a
user at its caps has enough. Any other assignment that needs the slack has no power to spare, so it
is worth no more than its demands, and no bound of the exact problem lies below those.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ...channel.arrays import Floats, Ints
from ..core.progress import Progress
from ..core.tolerances import FEASIBILITY, LEAST, MAGNIFIED_ROUNDING, MOST
from .instance import Instance
from .solution import Solution
from .system import System, as_solution, eased, scale
from .water_filling import allocate_power


def follow_checker(
    instance: Instance, progress: Progress, search: Callable[[System], None]
) -> None:
    """Call `search` on the system that settles the instance as the checker would."""
    system = scale(instance)
    if instance.objective == "rate":
        search(system)
        if not progress.infeasible:
            return
        progress.withdraw_proofs()
    search(eased(system))


def offer_assignment(
    system: System, owner: Ints, progress: Progress, users: float | None = None
) -> tuple[float, float]:
    """Offer an assignment at its best powers. Returns its weighted rate and its base level.

    `users` is its objective where that is the number of users served.
    """
    power = np.empty(owner.size)
    rate, level = allocate_power(system, owner, power)
    value = rate * system.unit_bps if users is None else users
    if rate == -math.inf or not progress.improves(value):
        return rate, level
    if not system.slack and not system.saturation:
        progress.offer(value, as_solution(system, owner, power))
        return rate, level
    for trial_rate, trial_power in _trials(system, owner, rate, power):
        trial = trial_rate * system.unit_bps if users is None else users
        if progress.accepts(trial, solution := as_solution(system, owner, trial_power)):
            progress.offer(trial, solution)
            return rate, level
    progress.doubt(value)
    return rate, level


def _trials(
    system: System, owner: Ints, rate: float, power: Floats
) -> Iterator[tuple[float, Floats]]:
    """Rates and powers for the checker to judge, those that need the least slack first."""
    if system.slack:
        safe_power = np.empty(owner.size)
        safe = eased(system, FEASIBILITY - MAGNIFIED_ROUNDING)
        if (safe_rate := allocate_power(safe, owner, safe_power)[0]) > -math.inf:
            yield safe_rate, safe_power
    yield rate, power
    if system.saturation:
        carried = system.max_rate[system.channel[owner], np.arange(owner.size)]
        short = np.bincount(owner, carried, system.demand.size) < system.demand * LEAST * (
            1 + MAGNIFIED_ROUNDING
        )
        yield rate, np.where(short[owner], power * (MOST - MAGNIFIED_ROUNDING), power)


def rate_without_slack(instance: Instance, solution: Solution) -> float:
    """The best value of a solution's assignment under the exact constraints, or its demands'."""
    system, owner = scale(instance), np.maximum(solution.user, 0)
    rate, _ = allocate_power(system, owner, np.empty(owner.size))
    return max(rate, float(system.weight @ system.demand) * LEAST) * system.unit_bps
