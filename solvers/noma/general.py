"""A compact convex model in SCIP: the strongest baseline from a general solver.

With a subcarrier's users in rising order of a = 1/β, and a₀ = 0, its power is

    Σₖ (aₖ − aₖ₋₁)·(exp(rₖ + rₖ₊₁ + …) − 1).

That is convex in the rates r, so binaries only hold a subcarrier to two users.
"""

import math

import numpy as np

from ...channel.arrays import Ints
from ..core.problem import NoOptions
from ..core.progress import Progress
from ..core.tolerances import MOST
from ..engines.convex import Exponentials, require_scip, solve_convex
from ..engines.mip import require_memory
from ..engines.model import LinearModel, ModelBuilder
from .exact.incumbent import Incumbent
from .exact.model import NOBODY, Model
from .exact.water_filling import new_seating
from .instance import Instance

_NONZEROS_PER_SEAT = 10
_SCALED_POWER = 100.0
"""The incumbent's power in the model, beside which SCIP's absolute tolerances are small."""
_STALE_UNIT = 0.1
_CLOSING_MARGIN = 0.95


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    """A first seating sets the scale. If the optimum lies far below it, the scale is set anew."""
    require_scip()
    require_memory(_NONZEROS_PER_SEAT * instance.threshold.size)
    incumbent = Incumbent(instance, progress)
    if not incumbent.start():
        progress.prove_infeasible()
        return
    progress.prove(0.0)
    model, before_w = incumbent.model, math.inf
    while not progress.done and progress.value < _STALE_UNIT * before_w:
        before_w = progress.value
        unit_w = before_w / _SCALED_POWER
        linear, exponentials, seated, rate = _convex_model(model, unit_w)
        gap = _CLOSING_MARGIN * progress.budget.gap
        result = solve_convex(linear, exponentials, progress.budget.remaining_s, gap)
        progress.count("nodes", result.nodes)
        progress.message = result.message
        if result.x is not None:
            holder = np.full(2 * instance.subcarriers, NOBODY)
            for subcarrier, user in np.argwhere(result.x[seated] > 0.5):
                holder[2 * subcarrier + (holder[2 * subcarrier] != NOBODY)] = user
            incumbent.offer(new_seating(model, holder, np.maximum(result.x[rate], 0.0)))
        if progress.value >= _STALE_UNIT * before_w and not result.infeasible:
            progress.prove(min(result.bound * unit_w, progress.value))


def _convex_model(model: Model, unit_w: float) -> tuple[LinearModel, Exponentials, Ints, Ints]:
    """Also returns the variables for the seats and the rates, subcarrier × user."""
    noise, demand, builder = model.noise_in(unit_w), model.demand, ModelBuilder()
    subcarriers, users = shape = noise.shape
    most_rate = np.minimum(np.log1p(_SCALED_POWER * MOST / noise), demand)
    usable = np.isfinite(model.noise_w)
    seated = builder.add_variables(np.zeros(shape), upper=usable, integer=True)
    rate = builder.add_variables(np.zeros(shape), upper=most_rate * usable, integer=False)
    builder.add_terms(builder.add_rows((subcarriers, 1), upper=model.width), seated)
    builder.add_terms(builder.add_rows(users, lower=1.0), seated)
    builder.add_terms(builder.add_rows(users, lower=demand), rate)
    only_if_seated = builder.add_rows(shape, upper=0.0)
    builder.add_terms(only_if_seated, rate)
    builder.add_terms(only_if_seated, seated, -most_rate)

    order = noise.argsort(axis=1, kind="stable")
    later = builder.add_variables(np.zeros(shape), upper=demand.sum(), integer=False)
    sums = builder.add_rows(shape, lower=0.0, upper=0.0)
    builder.add_terms(sums, later, -1.0)
    builder.add_terms(sums, np.take_along_axis(rate, order, axis=1))
    builder.add_terms(sums[:, :-1], later[:, 1:])
    rise = np.diff(np.take_along_axis(noise, order, axis=1), prepend=0.0)
    layer = builder.add_variables(np.ones(shape), upper=_SCALED_POWER * MOST, integer=False)
    counts = (rise > 0) & np.take_along_axis(usable, order, axis=1)
    exponentials = Exponentials(layer[counts], later[counts], np.log(rise[counts]))
    return builder.build(), exponentials, seated, rate
