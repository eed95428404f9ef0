"""The paper's integer program, (1) to (5), in a general MIP solver."""

import numpy as np

from ....inputs.parameters import Parameters
from ...core.progress import Progress
from ...engines.mip import Backend, require_memory, solve_mip
from ...engines.model import ModelBuilder
from ..exact.blocks import ENOUGH
from ..exact.costs import Costs
from ..instance import Instance
from ..solution import Block, Solution
from .compact import all_blocks, block_shares, covered_cells, model_nonzeros


class Options(Parameters):
    backend: Backend = "highs"
    """The MIP solver of OR-Tools."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    if not instance.demand_bits.any():
        progress.offer(0.0, Solution(blocks=()))
        progress.prove(0.0)
        return
    require_memory(model_nonzeros(instance))
    costs, budget = Costs(instance), progress.budget
    first, width = all_blocks(instance.subcarriers)
    block, subcarrier = covered_cells(first, width)
    with progress.phase("setup"):
        builder, variables, shares = ModelBuilder(), [], []
        cell_rows = builder.add_rows((instance.slots, instance.subcarriers), upper=1.0)
        for user, by_width in zip(costs.senders, costs.by_width, strict=True):
            shares.append(block_shares(instance, user, cap=1.0))
            cost = np.tile(by_width[width], (instance.slots, 1))
            variables.append(chosen := builder.add_variables(cost, integer=True))
            builder.add_terms(builder.add_rows(1, lower=ENOUGH), chosen, shares[-1])
            builder.add_terms(cell_rows[:, subcarrier], chosen[:, block])
            builder.add_terms(builder.add_rows((instance.slots, 1), upper=1.0), chosen)
            if budget.expired:
                return

    spans = np.column_stack([first, first + width - 1]).tolist()
    while True:
        with progress.phase("setup"):
            model = builder.build()
        result = solve_mip(model, budget.remaining_s, gap=budget.gap, backend=options.backend)
        progress.count("nodes", result.nodes)
        progress.message = result.message
        short = []
        if result.x is not None:
            taken = result.x[variables] > 0.5
            short = np.flatnonzero(np.sum(shares, axis=(1, 2), where=taken) < ENOUGH).tolist()
            blocks = tuple(
                Block(user=costs.senders[u], slot=t, first=spans[b][0], last=spans[b][1])
                for u, t, b in np.argwhere(taken).tolist()
            )
            if not short:
                value_w = float(model.cost @ taken.ravel()) * costs.unit_w
                progress.offer_borderline(value_w, Solution(blocks=blocks))
            for user in short:
                # The back end's tolerance let this plan pass. Any that will do has a richer block.
                richer = shares[user] > (shares[user] * taken[user]).max(axis=1, keepdims=True)
                builder.add_terms(builder.add_rows(1, lower=1.0), variables[user][richer])
        progress.prove(min(max(result.bound, 0.0) * costs.unit_w, progress.value))
        if not short or progress.done:
            return
