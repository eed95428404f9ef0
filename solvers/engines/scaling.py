"""Brings the numbers of a linear model near 1, for solvers whose tolerances are absolute.

All factors are powers of two, so the scaled model is exactly the same one.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from ...channel.arrays import Floats
from .model import LinearModel

_HARMLESS_BITS = 7
"""A model whose numbers all lie within so many doublings of 1 is left as it is."""
_PASSES, _TYPICAL_BITS = 4, 2.0
_WIDEST_COSTS = 1e6


def balanced(model: LinearModel) -> tuple[LinearModel, Floats]:
    """The model with scaled rows and continuous variables, and the unit of each variable."""
    row_bits, variable_bits = np.split(_exponents(model), [model.row_lower.size])
    rows, units = 2.0**row_bits, 2.0**variable_bits
    scaled = replace(
        model,
        cost=model.cost * units,
        matrix=sparse.csr_array(model.matrix * rows[:, None] * units),
        row_lower=model.row_lower * rows,
        row_upper=model.row_upper * rows,
        lower=model.lower / units,
        upper=model.upper / units,
    )
    return scaled, units


def cost_unit(costs: Floats) -> float:
    """One in which the smallest cost is about 1, unless the largest would then be huge."""
    sizes = np.abs(costs[costs != 0])
    if not sizes.size:
        return 1.0
    return float(2 ** np.floor(np.log2(max(sizes.min(), sizes.max() / _WIDEST_COSTS))))


def _exponents(model: LinearModel) -> Floats:
    """Of the rows' factors and then of the variables' units.

    They are Curtis and Reid's: the logarithm of each scaled number should be 0, in least squares.
    Further passes weigh the outliers down, such as a gain of 10⁻³⁰ or a bound that means "none".
    """
    rows, variables = model.matrix.shape or (0, 0)
    entries, identity = model.matrix.tocoo(), sparse.csr_array(sparse.eye_array(rows + variables))
    of_row, of_variable = identity[:rows], identity[rows:] * ~model.integer[:, None]
    of_variable = sparse.csr_array(of_variable)
    effects = [
        of_row[entries.row] + of_variable[entries.col],
        of_row,
        of_row,
        -of_variable,
        -of_variable,
    ]
    sides = [entries.data, model.row_lower, model.row_upper, model.lower, model.upper]
    sizes = np.abs(np.concatenate(sides))
    counted = np.flatnonzero((sizes > 0) & (sizes < np.inf))
    effect, bits = sparse.csr_array(sparse.vstack(effects))[counted], np.log2(sizes[counted])

    exponents, weight = np.zeros(rows + variables), np.ones_like(bits)
    if np.abs(bits).max(initial=0.0) > _HARMLESS_BITS:
        for _ in range(_PASSES):
            exponents = lsqr(effect * weight[:, None], -bits * weight, x0=exponents)[0]
            weight = np.maximum(np.abs(bits + effect @ exponents), _TYPICAL_BITS) ** -0.5
    return np.round(exponents)
