"""The paper's compact model in a general solver."""

import dataclasses
import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

from ....channel.arrays import Ints
from ....inputs.parameters import Parameters
from ...core.progress import Progress
from ...engines.mip import Backend, require_memory, solve_mip
from ...engines.model import LinearModel
from ..exact.model import Model, build_model
from ..instance import Instance
from .compact import DEAREST, NONZEROS_PER_CHOICE, SCALED_BOUND, compact_model

_CLOSING_MARGIN = 0.99


class Options(Parameters):
    backend: Backend = "highs"
    """The solver of OR-Tools that takes the model."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    solve_compact(instance, progress, options, compact_model)


def solve_compact(
    instance: Instance,
    progress: Progress,
    options: Options,
    formulate: Callable[[Model, float], LinearModel],
) -> None:
    """Solve once, as a rule.

    If the answer makes a choice whose cost was cut down, the costs are scaled anew to the risen
    bound. If it keeps a limit only to the back end's tolerance, it is excluded.
    """
    model = build_model(instance)
    if model.settle_plain_cases(progress):
        return
    require_memory(NONZEROS_PER_CHOICE * model.menu.cost.size)
    progress.prove(model.alone.bound)
    excluded: list[Ints] = []
    while not progress.done:
        scale = progress.bound / SCALED_BOUND
        result = solve_mip(
            _without(formulate(model, scale), excluded),
            progress.budget.remaining_s,
            gap=_CLOSING_MARGIN * progress.budget.gap,
            backend=options.backend,
        )
        progress.count("nodes", result.nodes)
        progress.message = result.message
        if result.x is None:
            progress.prove(min(scale * result.bound, progress.value))
            return
        made = np.flatnonzero(result.x > 0.5)
        feasible = model.offer(model.allocation(made), progress) < math.inf
        progress.prove(min(scale * result.bound, progress.value))
        if not feasible:
            excluded.append(made)
        elif model.menu.cost[made].max() <= DEAREST * scale or result.bound < 2 * SCALED_BOUND:
            return


def _without(program: LinearModel, excluded: list[Ints]) -> LinearModel:
    """The model with a row for each set of choices that must not all be made."""
    if not excluded:
        return program
    rows = np.zeros((len(excluded), program.cost.size))
    for row, choices in zip(rows, excluded, strict=True):
        row[choices] = 1.0
    return dataclasses.replace(
        program,
        matrix=sparse.csr_array(sparse.vstack([program.matrix, sparse.csr_array(rows)])),
        row_lower=np.append(program.row_lower, np.full(len(rows), -math.inf)),
        row_upper=np.append(program.row_upper, rows.sum(axis=1) - 1),
    )
