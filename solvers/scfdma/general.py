"""A compact model in a general MIP solver: the strongest baseline from one.

A block at full power on each cell is a run of binaries, one for each cell, with a single start.
Only a block so wide that it spreads the user's power has a binary of its own. And each user costs
at least what it would alone, which the relaxation cannot see.
"""

from typing import NamedTuple

import numpy as np

from ...channel.arrays import Bools, Floats, Ints
from ...inputs.parameters import Parameters
from ..core.progress import Progress
from ..core.tolerances import FEASIBILITY
from ..engines.mip import Backend, require_memory, solve_mip
from ..engines.model import ModelBuilder
from .exact.blocks import ENOUGH, Blocks, demand_nats
from .exact.planner import Plan, Planner
from .instance import Instance
from .paper.compact import covered_cells

_NONZEROS_PER_CELL = 8


class Options(Parameters):
    backend: Backend = "cp_sat"
    """The MIP solver of OR-Tools."""


class _Variables(NamedTuple):
    """Those of one user."""

    cells: Ints
    """slot × subcarrier."""
    cell_share: Floats
    blocks: Ints
    wide: Blocks


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    progress.prove(0.0)
    with progress.phase("setup"):
        if (planner := Planner.prepare(instance, progress.budget)) is None:
            return
        if not planner.users:
            planner.offer([], progress)
            return
        builder, users = ModelBuilder(), []
        cell_rows = builder.add_rows((instance.slots, instance.subcarriers), upper=1.0)
        for user in range(planner.users):
            plan, least = planner.cheapest(user, np.zeros(planner.cells))
            if plan is None:
                progress.prove_infeasible()
            if progress.done:
                return
            users.append(_add_user(builder, planner, user, least, cell_rows))
        model, budget = builder.build(), progress.budget

    result = solve_mip(model, budget.remaining_s, gap=budget.gap, backend=options.backend)
    progress.count("nodes", result.nodes)
    progress.message = result.message
    if result.x is not None:
        plans = [_plan(user, own, result.x > 0.5) for user, own in enumerate(users)]
        if None not in plans:
            planner.offer(filter(None, plans), progress)
    bound_w = planner.costs.rounded_w(result.bound * (1 - FEASIBILITY))
    progress.prove(min(max(bound_w, planner.costs.plain_w(result.bound)), progress.value))


def _add_user(
    builder: ModelBuilder, planner: Planner, user: int, least_cost: float, cell_rows: Ints
) -> _Variables:
    instance, blocks, sender = planner.instance, planner.blocks[user], planner.costs.senders[user]
    widths = np.arange(1, instance.subcarriers + 1)
    widest_run = int((instance.user_power_w[sender] / widths >= instance.subcarrier_power_w).sum())
    wide = blocks.only(blocks.end - blocks.first > widest_run)
    width = (wide.end - wide.first).astype(np.int64)
    require_memory((_NONZEROS_PER_CELL * planner.cells + int(width.sum())) * planner.users)
    nats = np.log1p(instance.subcarrier_power_w * instance.gain_to_noise[sender].T)
    cell_share = np.minimum(nats, need := demand_nats(instance, sender)) / need

    cells = builder.add_variables(
        np.full(nats.shape, blocks.cost[1]), upper=widest_run > 0, integer=True
    )
    starts = builder.add_variables(np.zeros(nats.shape), integer=True)
    chosen = builder.add_variables(blocks.cost[width], integer=True)
    slot = np.arange(instance.slots).repeat(np.diff(wide.start))
    block, subcarrier = covered_cells(wide.first.astype(np.int64), width)
    builder.add_terms(cell_rows, cells)
    builder.add_terms(cell_rows[slot[block], subcarrier], chosen[block])
    runs = builder.add_rows(nats.shape, lower=0.0)
    builder.add_terms(runs, starts)
    builder.add_terms(runs, cells, -1.0)
    builder.add_terms(runs[:, 1:], cells[:, :-1])
    one_block = builder.add_rows(instance.slots, upper=1.0)
    builder.add_terms(one_block[:, None], starts)
    builder.add_terms(one_block[slot], chosen)
    builder.add_terms(builder.add_rows((instance.slots, 1), upper=widest_run), cells)
    demand, cost = builder.add_rows(2, lower=[ENOUGH, least_cost])
    builder.add_terms(demand, cells, cell_share)
    builder.add_terms(demand, chosen, wide.share)
    builder.add_terms(cost, cells, blocks.cost[1])
    builder.add_terms(cost, chosen, blocks.cost[width])
    return _Variables(cells, cell_share, chosen, wide)


def _plan(user: int, variables: _Variables, is_set: Bools) -> Plan | None:
    """None if only the back end's tolerance lets it meet the demand."""
    held, wide = is_set[variables.cells], variables.wide.only(is_set[variables.blocks])
    if variables.cell_share[held].sum() + wide.share.sum() < ENOUGH:
        return None
    for slot, first, end in zip(
        np.flatnonzero(np.diff(wide.start)), wide.first, wide.end, strict=True
    ):
        held[slot, first:end] = True
    return Plan(user, float(wide.cost[held.sum(axis=1)].sum()), np.flatnonzero(held))
