"""The paper's Algorithm 1: branch and bound on boxes of SNRs γ and relaxed seats s.

It minimises the power plus a penalty θ·Σ γ·(1 − s), with each product replaced by its convex
envelope over the box. The penalty is 0 for every allocation, so the bounds hold for any θ.
"""

import math
from typing import NamedTuple

import numpy as np
from pydantic import PositiveFloat

from ....channel.arrays import Floats, Ints
from ....inputs.parameters import Parameters
from ...core.progress import Progress
from ...core.tolerances import FEASIBILITY, ROUNDING
from ...engines.model import LinearModel, ModelBuilder
from ...engines.tree import Branch, search_tree
from ..exact.incumbent import Incumbent
from ..exact.model import Model
from ..instance import Instance
from .conic import snr_limits, solve_conic


class Options(Parameters):
    penalty: PositiveFloat = 10.0
    """θ, in units of the power of a first rough allocation."""


class Box(NamedTuple):
    """Corners of the shape 2 × subcarrier × user: γ/Γ, then s. The first box is the unit cube."""

    lower: Floats
    upper: Floats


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

    def bounded(box: Box) -> Branch[Box]:
        most_rate = np.log1p(box.upper[0] * limit).sum(axis=0)
        if (most_rate < model.demand * (1 - ROUNDING)).any():
            return Branch(math.inf)
        if progress.budget.expired:
            return Branch(0.0)
        program, snr = _relaxation(model, noise, limit, penalty, box)
        with progress.phase("convex"):
            result = solve_conic(program, 3 * snr.size, progress.budget.remaining_s)
        if result.x is not None:
            incumbent.offer_rounded(np.log1p(result.x[snr] * limit) / model.demand)
        return Branch(result.bound * unit_w, box)

    def bisect(box: Box, bound_w: float) -> list[Branch[Box]]:
        edges = box.upper - box.lower
        longest = edges.argmax()
        if edges.flat[longest] < ROUNDING:
            return [Branch(bound_w)]
        upper, lower = box.upper.copy(), box.lower.copy()
        upper.flat[longest] = lower.flat[longest] = lower.flat[longest] + edges.flat[longest] / 2
        return [bounded(Box(box.lower, upper)), bounded(Box(lower, box.upper))]

    search_tree(
        bounded(Box(np.zeros((2, *noise.shape)), np.ones((2, *noise.shape)))), bisect, progress
    )


def _relaxation(
    model: Model, noise: Floats, limit: Floats, penalty: float, box: Box
) -> tuple[LinearModel, Ints]:
    """The paper's problem 36, and the places of γ/Γ among its variables."""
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
    # demand·share ≤ log(1 + γ)
    cones = builder.add_rows((*snr.shape, 3), upper=[0.0, 1.0, 1.0])
    builder.add_terms(cones[..., 0], share, -model.demand)
    builder.add_terms(cones[..., 2], snr, -limit)
    return builder.build(), snr
