"""The paper's Algorithm 2: difference-of-convex programming on relaxed seats s and SNRs γ.

The objective is G₁ − G₂, where γ·γ' = ½·(t·γ + γ'/t)² − ½·(t²·γ² + γ'²/t²) and a penalty
η·Σ (s − s²) drives s to 0 or 1. Each step minimises G₁ less the tangent of G₂ at the last point.
Nothing makes s end up whole, so every point is rounded to a seating and given its best rates.
"""

from dataclasses import replace

import numpy as np
from pydantic import NonNegativeInt, PositiveFloat, PositiveInt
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
    rebalance: bool = True
    """Split each product anew at each step, to suit the last point. The paper keeps t = 1."""
    restart: bool = True
    """Once the seats move by less than ε, spend the iterations that are left on random starts."""
    random_roundings: NonNegativeInt = 8
    """Of each point, beside the nearest seating, with its seats as odds."""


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

    products = np.minimum(noise[:, :, None], noise[:, None, :]) * (1 - np.eye(limit.size))
    program = _constraints(model, limit)

    # The tangent at 0 is flat, so the first step minimises G₁ alone, as the paper's does.
    point = np.zeros((2, *noise.shape))
    balance = np.broadcast_to(limit * options.rebalance, noise.shape)
    for _ in range(options.max_iterations):
        snr, seat = point
        squares, hessian = _split(products, balance)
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
        for _ in range(options.random_roundings):
            if not progress.budget.expired:
                incumbent.offer_rounded(
                    moved[1] * progress.budget.rng.exponential(size=share.shape)
                )
        progress.mark()
        last, point = point, np.array(moved)
        if not options.restart:
            if np.linalg.norm(point - last) <= options.tolerance:
                break
        elif np.abs(point[1] - last[1]).max() <= options.tolerance:
            if model.width == 1:  # Without pairs, the start does not matter.
                break
            seat = progress.budget.rng.dirichlet(np.ones(len(noise)), limit.size).T
            point = np.array([seat * limit, seat])
        balance = point[0] * options.rebalance
        if progress.budget.expired:
            break
    if progress.solution is None:
        incumbent.start()


def _split(products: Floats, snr: Floats) -> tuple[Floats, sparse.csc_array]:
    """The Hessians of G₂, which is diagonal, and of G₁, for t² = (1 + γ')/(1 + γ) at this point.

    The tangent of G₂ charges a move d of γ with ½·t²·d². At t = 1 that holds a large γ beside a
    small one nearly still, whereas this t charges the same for the same change of either rate.
    """
    squares = np.einsum("smn,sn->sm", products, 1 + snr) / (1 + snr)
    blocks = [block + np.diag(square) for block, square in zip(products, squares, strict=True)]
    others = sparse.csc_array((2 * snr.size,) * 2)
    return squares, sparse.csc_array(sparse.block_diag([*blocks, others]))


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
