"""The paper's Algorithm 1, outer approximation, with its four enhancements as options."""

import math

import numpy as np
from pydantic import PositiveFloat

from ....channel.arrays import Bools, Floats
from ...core.progress import Progress
from ...core.tolerances import FEASIBILITY
from ...engines.mip import require_memory, solve_mip
from ...engines.tolerances import MIP_FEASIBILITY
from ..instance import Instance
from ..slack import follow_checker
from ..system import System, for_bounds
from ..water_filling import allocate_power, capacity
from . import preprocess
from .outer_model import OuterModel

_NONZEROS_PER_PAIR = 17
_MILP_SHARE_OF_GAP = 0.1
_TIGHTENING = 0.1


class Options(preprocess.Options):
    perspective_cuts: bool = True
    """Perspective cuts in place of Kelley cuts (section 4.2)."""
    preemptive_cuts: bool = True
    """Add each cut for all users, not just the subcarrier's owner (section 4.3)."""
    preprocess: bool = True
    """Run the method `preprocess` first (section 4.4)."""
    warm_start: bool = True
    """Start from three cuts a pair, not from the continuous relaxation's one (section 4.5)."""
    cut_tolerance: PositiveFloat = 1e-3
    """The relative excess of a rate from which it is cut off: the paper's ε₁."""
    loose_milps: bool = False
    """Solve each MILP only to a tenth of the gap that is left. The paper solves each in full."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    follow_checker(instance, progress, lambda system: _run(instance, system, progress, options))


def _run(instance: Instance, system: System, progress: Progress, options: Options) -> None:
    limit, counts_users = capacity(system), instance.objective == "users"
    if options.preprocess:
        preprocess.run(instance, system, progress, options)
    if progress.done:
        return

    require_memory(_NONZEROS_PER_PAIR * instance.users * instance.subcarriers)
    model = OuterModel(
        for_bounds(system), counts_users=counts_users, perspective=options.perspective_cuts
    )
    if options.warm_start:
        first_powers = [system.cap, limit.power, np.sqrt(limit.power * system.cap)]
    else:
        first_powers = [_relaxed_powers(system, counts_users)]
    for power in first_powers:
        model.add_tangents(np.ones(model.assigned.shape, np.bool_), power)

    tolerance, previous = options.cut_tolerance, None
    while not progress.done:
        x = _solve_relaxation(instance, system, model, progress, options)
        if x is None or progress.done:
            return
        violated, power = model.violations(x, tolerance)
        while not violated.any() and tolerance > FEASIBILITY:
            # The paper would loop for ever here: the gap is open, yet no cut is deep enough.
            tolerance *= _TIGHTENING
            violated, power = model.violations(x, tolerance)
        if not violated.any() or (previous is not None and np.allclose(x, previous)):
            # Tangents can do no more. This assignment's own optimum is known, so it may go.
            model.exclude(x)
        previous = x
        _add_cuts(model, violated, power, options.preemptive_cuts)


def _solve_relaxation(
    instance: Instance, system: System, model: OuterModel, progress: Progress, options: Options
) -> Floats | None:
    """Report the MILP's bound and the best powers for its assignment. Returns its solution."""
    progress.count("iterations")
    with progress.phase("milp"):
        left = progress.bound / progress.value - 1 if progress.value > 0 else math.inf
        is_loose = options.loose_milps and math.isfinite(left)
        gap = _MILP_SHARE_OF_GAP * max(progress.budget.gap, left if is_loose else 0.0)
        result = solve_mip(
            model.build(), progress.budget.remaining_s, gap=gap, backend=options.backend
        )
    progress.count("milp_nodes", result.nodes)
    progress.message = result.message
    if result.x is not None:
        preprocess.offer_served(instance, system, *model.decisions(result.x), progress)

    bound = -result.bound
    if math.isfinite(bound):
        # Widened by the MIP solver's tolerance, both relatively and in its own units.
        bound = model.unit * (bound * (1 + MIP_FEASIBILITY) + MIP_FEASIBILITY)
        bound = math.floor(bound) if instance.objective == "users" else bound * system.unit_bps
    progress.prove(max(bound, progress.value) if model.has_exclusions else bound)
    progress.mark()
    return result.x


def _add_cuts(model: OuterModel, violated: Bools, power: Floats, preemptive: bool) -> None:
    if preemptive:
        power = np.where(violated, power, 0.0).max(axis=0)
        violated = np.broadcast_to(violated.any(axis=0), violated.shape)
    model.add_tangents(violated, power)


def _relaxed_powers(system: System, counts_users: bool) -> Floats:
    """The powers in the continuous relaxation of (9) to (13), user × subcarrier.

    There a pair with a sliver of x carries the full rate of its power, as if it were a subcarrier
    of its own. If even that cannot meet the demands, or need not, they are dropped.
    """
    users, subcarriers = system.demand.size, system.cap.size
    pairs = system._replace(
        noise=system.noise[system.channel].reshape(1, -1),
        gain=system.gain[system.channel].reshape(1, -1),
        max_rate=system.max_rate[system.channel].reshape(1, -1),
        channel=np.zeros_like(system.channel),
        bandwidth=np.tile(system.bandwidth, users),
        cap=np.tile(system.cap, users),
    )
    owner, power = np.arange(users).repeat(subcarriers), np.empty(users * subcarriers)
    if counts_users or allocate_power(pairs, owner, power)[0] == -math.inf:
        allocate_power(pairs._replace(demand=np.zeros(users)), owner, power)
    return power.reshape(users, subcarriers)
