"""A compact model in a general MIP solver: the strongest baseline from one.

It is the model of `ip`, with rows that its relaxation cannot see: each user's demand divided by a
whole number and rounded up on both sides.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ..core.progress import Progress
from ..engines.model import LinearModel, ModelBuilder
from .exact.choices import MOST_UNITS
from .exact.model import Model
from .instance import Instance
from .paper.compact import compact_model
from .paper.ip import Options, solve_compact

_DIVISORS = (2, 4, MOST_UNITS)


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    solve_compact(instance, progress, options, _tightened_model)


def _tightened_model(model: Model, scale: float) -> LinearModel:
    program, menu, builder = compact_model(model, scale), model.menu, ModelBuilder()
    made = builder.add_variables(program.cost, integer=True)
    for divisor in _DIVISORS:
        rows = builder.add_rows(menu.demand_units.size, lower=-(-menu.demand_units // divisor))
        builder.add_terms(rows[menu.user], made, -(-menu.units // divisor))
    cuts = builder.build()
    return replace(
        program,
        matrix=sparse.csr_array(sparse.vstack([program.matrix, cuts.matrix])),
        row_lower=np.append(program.row_lower, cuts.row_lower),
        row_upper=np.append(program.row_upper, cuts.row_upper),
    )
