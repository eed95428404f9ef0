"""The compact model in a general MIP solver."""

import numpy as np

from ...core.progress import Progress
from ...engines.mip import Backend, solve_mip
from ...engines.model import ModelBuilder
from ..instance import Instance
from ..solution import Block, Solution
from .blocks import ENOUGH
from .compact import all_blocks, block_shares, covered_cells
from .costs import Costs

_ENOUGH_FOR_A_BACK_END = 1.0 - 1e-8
"""A back end's schedule may fall a little short of a row, and still passes the checker."""


def search_compact(
    instance: Instance, progress: Progress, backend: Backend, max_nodes: int | None = None
) -> float:
    """Offer the back end's best schedule, and return its bound in W."""
    costs = Costs(instance)
    with progress.phase("setup"):
        first, width = all_blocks(instance.subcarriers)
        block, subcarrier = covered_cells(first, width)
        builder, shares = ModelBuilder(), []
        cell_rows = builder.add_rows((instance.slots, instance.subcarriers), upper=1.0)
        for user, by_width in zip(costs.senders, costs.by_width, strict=True):
            shares.append(block_shares(instance, user, cap=1.0))
            chosen = builder.add_variables(
                np.tile(by_width[width], (instance.slots, 1)), integer=True
            )
            builder.add_terms(builder.add_rows(1, lower=ENOUGH), chosen, shares[-1])
            builder.add_terms(cell_rows[:, subcarrier], chosen[:, block])
            builder.add_terms(builder.add_rows((instance.slots, 1), upper=1.0), chosen)
            if progress.budget.expired:
                return -np.inf
        model = builder.build()

    budget = progress.budget
    result = solve_mip(
        model, budget.remaining_s, gap=budget.gap, backend=backend, max_nodes=max_nodes
    )
    progress.count("nodes", result.nodes)
    if result.x is not None:
        taken = result.x.reshape(len(shares), instance.slots, width.size) > 0.5
        if (np.sum(shares, axis=(1, 2), where=taken) >= _ENOUGH_FOR_A_BACK_END).all():
            spans = np.column_stack([first, first + width - 1]).tolist()
            blocks = tuple(
                Block(user=costs.senders[u], slot=t, first=spans[b][0], last=spans[b][1])
                for u, t, b in np.argwhere(taken).tolist()
            )
            progress.offer(
                float(model.cost @ taken.ravel()) * costs.unit_w, Solution(blocks=blocks)
            )
    return min(max(result.bound, 0.0) * costs.unit_w, progress.value)
