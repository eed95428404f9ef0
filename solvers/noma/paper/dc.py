"""The paper's Algorithm 2: difference-of-convex programming on relaxed seats s and SNRs γ.

The objective is G₁ − G₂, where γ·γ' = ½·(γ + γ')² − ½·(γ² + γ'²) and a penalty η·Σ (s − s²) drives
s to 0 or 1. Each step minimises G₁ less the tangent of G₂ at the last point. Nothing makes s end
up whole, so every point is rounded to a seating and given its best rates.
"""

from dataclasses import replace

import numpy as np
from pydantic import PositiveFloat, PositiveInt
from scipy import sparse

from ....channel.arrays import Floats
from ....inputs.parameters import Parameters
from ...core.progress import Progress
from ...engines.model import LinearModel, ModelBuilder
from ..exact.incumbent import Incumbent
from ..exact.matching import first_seating
from ..exact.model import Model
from ..exact.water_filling import ROUGH, new_seating, settle
from ..instance import Instance
from .conic import snr_limits, solve_conic


class Options(Parameters):
    penalty: PositiveFloat = 0.01
    """η, in units of the power per seat of a first rough allocation."""
    tolerance: PositiveFloat = 0.01
    """ε: the iterations stop when s and γ move by less."""
    max_iterations: PositiveInt = 100
    """K_max."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    incumbent = Incumbent(instance, progress)
    model = incumbent.model
    holder = first_seating(model)
    if holder is None:
        return
    if not model.demand.size:
        incumbent.start()
        return
    limit = snr_limits(model.demand, instance.subcarriers)
    unit_w = settle(model, new_seating(model, holder), *ROUGH)
    noise = np.where(np.isfinite(model.noise_w), model.noise_in(unit_w), 0.0)
    penalty = options.penalty / model.seats.size

    # G₁ and G₂ share the diagonal of their Hessians in γ; only G₁ has the products off it.
    products = np.minimum(noise[:, :, None], noise[:, None, :]) * (1 - np.eye(limit.size))
    squares = products.sum(axis=2)
    blocks = [block + np.diag(square) for block, square in zip(products, squares, strict=True)]
    hessian = sparse.csc_array(
        sparse.block_diag([*blocks, sparse.csc_array((2 * noise.size,) * 2)])
    )
    program = _constraints(model, limit)

    # The tangent at 0 is flat, so the first step minimises G₁ alone, as the paper's does.
    point = np.zeros((2, *noise.shape))
    for _ in range(options.max_iterations):
        snr, seat = point
        cost = np.stack([noise - squares * snr, penalty * (1 - 2 * seat), np.zeros_like(snr)])
        with progress.phase("convex"):
            step = replace(program, cost=cost.ravel())
            x = solve_conic(step, 3 * snr.size, progress.budget.remaining_s, hessian).x
        if x is None:
            if not progress.budget.expired:
                progress.message = "stopped where Clarabel failed on a convex step"
            break
        progress.count("iterations")
        *moved, share = x.reshape(3, *noise.shape)
        incumbent.offer_rounded(moved[1] + share)
        if np.linalg.norm(moved - point) <= options.tolerance or progress.budget.expired:
            break
        point = np.array(moved)
    if progress.solution is None:
        incumbent.start()


def _constraints(model: Model, limit: Floats) -> LinearModel:
    """Those of the paper's problem 43, on γ, s and the shares of the demands, in this order."""
    usable = np.isfinite(model.noise_w)
    builder = ModelBuilder()
    snr, seat, share = (
        builder.add_variables(np.zeros(usable.shape), upper=usable * upper, integer=False)
        for upper in (limit, 1.0, 1.0)
    )
    rows = builder.add_rows(snr.shape, upper=0.0)
    builder.add_terms(rows, snr, 1 / limit)
    builder.add_terms(rows, seat, -1.0)
    builder.add_terms(builder.add_rows((len(snr), 1), upper=model.width), seat)
    builder.add_terms(builder.add_rows(limit.size, upper=-1.0), share, -1.0)
    # demand·share ≤ s·log(1 + γ/s)
    cones = builder.add_rows((*snr.shape, 3), upper=0.0)
    builder.add_terms(cones[..., 0], share, -model.demand)
    builder.add_terms(cones[..., 1:], seat[..., None], -1.0)
    builder.add_terms(cones[..., 2], snr, -1.0)
    return builder.build()
