"""A compact convex model in SCIP: the strongest baseline from a general solver.

Each subcarrier of each channel has one power p ≥ noise·(exp(rate/bandwidth) − 1), and binaries give
its rate to one user. So on a shared channel the powers do not depend on the owners at all.
"""

import math

import numpy as np

from ...channel.arrays import Ints
from ..core.problem import NoOptions
from ..core.progress import Progress
from ..engines.convex import Exponentials, require_scip, solve_convex
from ..engines.mip import require_memory
from ..engines.model import LinearModel, ModelBuilder
from ..engines.tolerances import (
    INTEGRALITY,
    LARGEST_COEFFICIENT,
    MIP_FEASIBILITY,
    SMALLEST_COEFFICIENT,
)
from .exact.region import whole_region
from .instance import Instance
from .paper.preprocess import offer_served
from .slack import follow_checker
from .system import System, for_bounds

_TANGENT_POWERS = (0.3, 1.0, 3.0)
"""In equal shares of the power limit."""
_NONZEROS_PER_PAIR = 10 + 3 * len(_TANGENT_POWERS)
_CLOSING_MARGIN = 0.95


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    require_scip()
    require_memory(_NONZEROS_PER_PAIR * instance.users * instance.subcarriers)
    follow_checker(instance, progress, lambda system: _solve(instance, system, progress))


def _solve(instance: Instance, system: System, progress: Progress) -> None:
    counts_users = instance.objective == "users"
    linear, exponentials, owns, served = _convex_model(for_bounds(system), counts_users)
    budget = progress.budget
    result = solve_convex(linear, exponentials, budget.remaining_s, _CLOSING_MARGIN * budget.gap)
    progress.count("nodes", result.nodes)
    progress.message = result.message
    if result.x is not None:
        owner = result.x[owns].argmax(axis=0)
        offer_served(instance, system, owner, result.x[served] > 0.5, progress)
    if result.infeasible:
        progress.prove_infeasible()
    elif math.isfinite(most := -result.bound):
        # SCIP's tolerance on each rate is absolute, which counts at a low SNR.
        most_bps = (most + MIP_FEASIBILITY * system.cap.size) * system.unit_bps
        most = math.floor(most + INTEGRALITY) if counts_users else most_bps
        progress.prove(max(most, progress.value))


def _convex_model(
    system: System, counts_users: bool
) -> tuple[LinearModel, Exponentials, Ints, Ints]:
    """Also returns the variables for the owners, user × subcarrier, and for the users served."""
    builder, channel, bandwidth = ModelBuilder(), system.channel, system.bandwidth
    users, subcarriers = shape = system.demand.size, system.cap.size
    # Rates are in nats per unit of bandwidth, as the exponents need them.
    most_rate = system.max_rate / bandwidth
    worth = np.outer(system.weight * (not counts_users), bandwidth)
    owns = builder.add_variables(np.zeros(shape), integer=True)
    rate = builder.add_variables(-worth, upper=most_rate[channel], integer=False)
    served = builder.add_variables(
        np.full(users, -1.0 * counts_users), not counts_users, integer=True
    )
    builder.add_terms(builder.add_rows(subcarriers, upper=1.0), owns)
    only_if_owned = builder.add_rows(shape, upper=0.0)
    builder.add_terms(only_if_owned, rate)
    builder.add_terms(only_if_owned, owns, -most_rate[channel])
    demands = builder.add_rows((users, 1), lower=0.0)
    builder.add_terms(demands, rate, bandwidth)
    builder.add_terms(demands, served[:, None], -system.demand[:, None])
    region = whole_region(system, np.ones(subcarriers, np.bool_))
    fewest = builder.add_rows((users, 1), lower=0.0)
    builder.add_terms(fewest, owns, region.size)
    builder.add_terms(fewest, served[:, None], -region.fewest[:, None])

    carried = builder.add_variables(np.zeros(system.noise.shape), upper=most_rate, integer=False)
    power = builder.add_variables(np.zeros(system.noise.shape), upper=system.cap, integer=False)
    sums = builder.add_rows(system.noise.shape, lower=0.0, upper=0.0)
    builder.add_terms(sums, carried, -1.0)
    builder.add_terms(sums[channel], rate)
    builder.add_terms(builder.add_rows(1, upper=system.budget), power)
    for tangent_power in _TANGENT_POWERS if len(system.noise) > 1 else ():
        # Tangents of the perspective: a part of a subcarrier needs its part of the power.
        slope, at = system.noise + tangent_power, np.log1p(tangent_power / system.noise)
        kept = (slope < LARGEST_COEFFICIENT) & (at > SMALLEST_COEFFICIENT)
        rows = builder.add_rows(int(kept.sum()), lower=0.0)
        builder.add_terms(rows, power[kept])
        builder.add_terms(rows, rate[kept], -slope[kept])
        builder.add_terms(rows, owns[kept], (slope * at - tangent_power)[kept])
    return builder.build(), Exponentials(power, carried, np.log(system.noise)), owns, served
