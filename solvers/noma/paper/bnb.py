"""The paper's Algorithm 1: branch and bound on boxes of SNRs γ and relaxed seats s.

It minimises the power plus a penalty θ·Σ γ·(1 − s), with each product replaced by its convex
envelope over the box. The penalty is 0 for every allocation, so the bounds hold for any θ.
"""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from pydantic import PositiveFloat

from ....channel.arrays import Floats
from ....inputs.parameters import Parameters
from ...core.progress import Progress
from ...core.tolerances import FEASIBILITY, ROUNDING
from ...engines.model import LinearModel, ModelBuilder
from ...engines.tree import Branch, search_tree
from ..exact.incumbent import Incumbent
from ..exact.model import Model
from ..instance import Instance
from .boxes import Box, Relaxed, bisected, narrowed, split_at_fault
from .conic import snr_limits, solve_conic


class Options(Parameters):
    penalty: PositiveFloat = 10.0
    """θ, in units of the power of a first rough allocation."""
    branching: Literal["fault", "longest_edge"] = "fault"
    """Branch on whole seats and then on the worst envelope, and narrow each box to what its seats
    and the demands allow. The paper bisects the `longest_edge`, which does not converge in time."""
    perspective: bool = True
    """Bound a rate by s·log(1 + γ/s), as the paper does in its Algorithm 2 only."""


class _Node(NamedTuple):
    box: Box
    point: Relaxed | None


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    incumbent = Incumbent(instance, progress)
    if not incumbent.start():
        progress.prove_infeasible()
        return
    progress.prove(0.0)
    if progress.done:
        return
    model, unit_w = incumbent.model, progress.value
    noise, limit = model.noise_in(unit_w), snr_limits(model.demand, instance.subcarriers)
    penalty = options.penalty / min(1.0, limit.min())
    # No user of a better allocation needs more power than the whole of the first.
    limit = np.minimum(limit, (1 + FEASIBILITY) / noise)

    by_fault, worth = options.branching == "fault", (noise * limit).min(axis=0)

    def bounded(box: Box | None) -> Branch[_Node]:
        box = narrowed(box, limit, model.demand, model.width) if box and by_fault else box
        if box is None:
            return Branch(math.inf)
        most_rate = np.log1p(box.upper[0] * limit).sum(axis=0)
        if (most_rate < model.demand * (1 - ROUNDING)).any():
            return Branch(math.inf)
        if progress.budget.expired:
            return Branch(0.0)
        program, read = _relaxation(model, noise, limit, penalty, box, options.perspective)
        with progress.phase("convex"):
            result = solve_conic(program, 3 * limit.size, progress.budget.remaining_s)
        point = None if result.x is None else read(result.x)
        if point is not None:
            incumbent.offer_rounded(np.log1p(point.snr * limit) / model.demand)
        return Branch(result.bound * unit_w, _Node(box, point))

    def expand(node: _Node, bound_w: float) -> list[Branch[_Node]]:
        box, point = node
        parts = split_at_fault(box, point, limit, worth) if by_fault and point else []
        parts = parts or bisected(box, whole_seats=by_fault)
        return [*map(bounded, parts)] or [Branch(bound_w)]

    search_tree(
        bounded(Box(np.zeros((2, *noise.shape)), np.ones((2, *noise.shape)))), expand, progress
    )


def _relaxation(
    model: Model, noise: Floats, limit: Floats, penalty: float, box: Box, perspective: bool
) -> tuple[LinearModel, Callable[[Floats], Relaxed]]:
    """The paper's problem 36, and the reader of its solutions."""
    (snr_low, seat_low), (snr_high, seat_high) = box
    builder = ModelBuilder()
    snr = builder.add_variables((noise + penalty) * limit, snr_low, snr_high, integer=False)
    seat = builder.add_variables(np.zeros(snr.shape), seat_low, seat_high, integer=False)
    share = builder.add_variables(np.zeros(snr.shape), integer=False)

    one, two = np.triu_indices(model.demand.size, 1)
    weight = np.minimum(noise[:, one], noise[:, two]) * limit[:, one] * limit[:, two]
    product = builder.add_variables(weight, integer=False)
    for corner in (snr_low, snr_high):
        rows = builder.add_rows(product.shape, upper=corner[:, one] * corner[:, two])
        builder.add_terms(rows, product, -1.0)
        builder.add_terms(rows, snr[:, one], corner[:, two])
        builder.add_terms(rows, snr[:, two], corner[:, one])

    seated = builder.add_variables(-penalty * limit, integer=False)
    for snr_corner, seat_corner in ((snr_low, seat_high), (snr_high, seat_low)):
        rows = builder.add_rows(snr.shape, upper=-snr_corner * seat_corner)
        builder.add_terms(rows, seated)
        builder.add_terms(rows, snr, -seat_corner)
        builder.add_terms(rows, seat, -snr_corner)

    builder.add_terms(builder.add_rows((len(snr), 1), upper=model.width), seat)
    builder.add_terms(builder.add_rows(model.demand.size, upper=-1.0), share, -1.0)
    # demand·share ≤ s·log(1 + γ/s), where without the perspective s is 1.
    cones = builder.add_rows((*snr.shape, 3), upper=0.0 if perspective else [0.0, 1.0, 1.0])
    if perspective:
        builder.add_terms(cones[..., 1:], seat[..., None], -1.0)
    builder.add_terms(cones[..., 0], share, -model.demand)
    builder.add_terms(cones[..., 2], snr, -limit)

    def read(x: Floats) -> Relaxed:
        by_pair = np.zeros((*snr.shape, model.demand.size))
        by_pair[:, one, two] = weight * (x[snr[:, one]] * x[snr[:, two]] - x[product]).clip(0)
        return Relaxed(x[snr], x[seat], by_pair.sum(axis=1) + by_pair.sum(axis=2))

    return builder.build(), read
