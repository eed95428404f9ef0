"""The paper's section 4.4: a water-filling bound, an infeasibility test and a 0-1 LP."""

import math
from typing import Literal

import numpy as np
from pydantic import PositiveFloat

from ....channel.arrays import Bools, Floats, Ints
from ....inputs.parameters import Parameters
from ...core.progress import Progress
from ...engines.mip import require_memory, solve_mip
from ...engines.model import ModelBuilder
from ..instance import Instance
from ..slack import follow_checker, offer_assignment
from ..system import System
from ..water_filling import capacity, exceeds


class Options(Parameters):
    assignment_limit_s: PositiveFloat = 5.0
    """Time limit of the 0-1 LP."""
    backend: Literal["highs", "scip"] = "highs"
    """The MIP solver."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    follow_checker(instance, progress, lambda system: run(instance, system, progress, options))


def run(instance: Instance, system: System, progress: Progress, options: Options) -> None:
    limit, counts_users = capacity(system), instance.objective == "users"
    if exceeds(system, limit):
        progress.prove(instance.users - 1 if counts_users else -math.inf)
        return
    progress.prove(instance.users if counts_users else limit.rate * system.unit_bps)

    require_memory(2 * instance.users * instance.subcarriers)
    rate = (system.bandwidth * np.log1p(limit.power / system.noise))[system.channel]
    time_limit_s = min(options.assignment_limit_s, progress.budget.remaining_s)
    with progress.phase("assignment"):
        gap = math.inf if counts_users else progress.budget.gap
        owner = _assign(system, rate, time_limit_s, gap, options)
    if owner is not None:
        offer_served(instance, system, owner, np.ones(instance.users, np.bool_), progress)


def offer_served(
    instance: Instance, system: System, owner: Ints, served: Bools, progress: Progress
) -> None:
    """Offer the best powers for this assignment, if they meet the demands of the `served`."""
    users = float((served | (system.demand == 0)).sum()) if instance.objective == "users" else None
    offer_assignment(system._replace(demand=system.demand * served), owner, progress, users)


def _assign(
    system: System, rate: Floats, time_limit_s: float, gap: float, options: Options
) -> Ints | None:
    """The best assignment that meets all demands at these fixed rates, if one is found."""
    users, subcarriers = rate.shape
    builder = ModelBuilder()
    worth = system.weight[:, None] * rate
    assigned = builder.add_variables(-worth / (worth.max() or 1.0), integer=True)
    builder.add_terms(builder.add_rows(subcarriers, 1.0, 1.0), assigned)
    demand = system.demand[:, None]
    part = np.divide(np.minimum(rate, demand), demand, out=np.ones_like(rate), where=demand > 0)
    builder.add_terms(builder.add_rows((users, 1), lower=demand > 0), assigned, part)
    result = solve_mip(builder.build(), time_limit_s, gap=min(gap, 1.0), backend=options.backend)
    return None if result.x is None else result.x[assigned].argmax(axis=0)
