"""Two models in a general MIP solver: the strongest baselines from one.

The compact one has a binary for each link and slot, and no powers. A slot holds at most one link of
each clique of conflicts, and never all links of an infeasible set. The other lists every maximal
group, and has a whole airtime for each. It is much the faster for as long as the list is short.
"""

import math
from typing import Literal

import numpy as np

from ...channel.arrays import Bools, Ints
from ...inputs.parameters import Parameters
from ..core.problem import Declined
from ..core.progress import Progress
from ..engines.mip import Backend, MipResult, require_memory, solve_mip
from ..engines.model import ModelBuilder
from ..engines.tolerances import INTEGRALITY
from .exact.filling import filled
from .exact.greedy import best_greedy
from .exact.group_search import GroupSearch, heavy_clique
from .exact.schedule import Frame, Schedule
from .instance import Instance
from .paper.mip_pricing import infeasible_core

_MOST_LISTED_ENTRIES = 2 * 10**8


class Options(Parameters):
    model: Literal["slots", "groups"] = "slots"
    """The compact model, or the list of all groups. Fractional airtimes always take the list."""
    backend: Backend = "highs"
    """The MIP solver of OR-Tools."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    if frame := Frame.open(instance, progress, proves=True):
        frame.offer(best_greedy(frame, 1))
        compact = options.model == "slots" and frame.integer
        (_assign_slots if compact else _cover_by_groups)(frame, options.backend)


def _cover_by_groups(frame: Frame, backend: Backend) -> None:
    links, listed, count = frame.demand.size, [], 0
    search = GroupSearch(frame.network, np.arange(links), np.ones(links), 0.0, maximal=True)
    for groups in search.steps(frame.progress.budget):
        listed.append(groups.copy())
        if (count := count + len(groups)) * links > _MOST_LISTED_ENTRIES:
            raise Declined(f"it has over {count:,} maximal groups; use the solver 'exact'")
    if not search.finished:
        return
    groups, builder = np.concatenate(listed), ModelBuilder()
    require_memory(int(groups.sum()))
    unit = 1.0 if frame.integer else float(frame.demand.max())
    demand, (group, link) = frame.demand / unit, np.nonzero(groups)
    airtime = builder.add_variables(np.ones(count), upper=demand.max(), integer=frame.integer)
    builder.add_terms(builder.add_rows(links, lower=demand)[link], airtime[group])
    result = _solve(frame, builder, backend)
    if result.x is not None:
        frame.offer(Schedule(groups, unit * result.x))
    _prove(frame, unit * result.bound)


def _assign_slots(frame: Frame, backend: Backend) -> None:
    """Infeasible sets of more than three links get their rows once a solution has held them."""
    demand, progress = frame.demand, frame.progress
    slots = int(progress.value)
    require_memory(slots * demand.size**2)
    # Slots are interchangeable, so the links of one clique can have theirs in turn.
    clique = np.flatnonzero(heavy_clique(frame.network, demand, progress.budget))
    first_links = clique.repeat(demand[clique].astype(np.int64))
    fixed = np.zeros((slots, demand.size))
    fixed[np.arange(first_links.size), first_links] = 1.0

    builder = ModelBuilder()
    used = builder.add_variables(np.ones(slots), fixed.any(axis=1), integer=True)
    active = builder.add_variables(np.zeros(fixed.shape), fixed, integer=True)
    builder.add_terms(builder.add_rows(demand.size, lower=demand, upper=demand), active)
    in_order = builder.add_rows(slots - 1, lower=0.0)
    builder.add_terms(in_order, used[:-1])
    builder.add_terms(in_order, used[1:], -1.0)

    def limit(links: Ints, most: int) -> None:
        rows = builder.add_rows((slots, 1), upper=0.0)
        builder.add_terms(rows, active[:, links])
        builder.add_terms(rows, used[:, None], -most)

    for links in _covering_cliques(frame):
        limit(links, 1)
    cores = _infeasible_triples(frame)
    while not progress.done:
        for core in cores:
            limit(np.array(core), len(core) - 1)
        result = _solve(frame, builder, backend)
        _prove(frame, result.bound)
        if result.x is None:
            return
        groups = result.x[active] > 0.5
        members = list(map(np.flatnonzero, groups))
        fits = np.array([filled(frame.network, each).size == each.size for each in members])
        frame.offer(Schedule(groups, np.where(fits & groups.any(axis=1), 1.0, 0.0)))
        cores = {tuple(infeasible_core(frame.network, members[k])) for k in np.flatnonzero(~fits)}
        if not cores:
            return


def _covering_cliques(frame: Frame) -> list[Ints]:
    """Maximal cliques that between them hold every conflict, and every link."""
    conflict, cliques = frame.network.conflict, []
    uncovered = conflict.copy()
    while uncovered.any() and not frame.progress.budget.expired:
        clique: Bools = np.zeros(len(conflict), np.bool_)
        joins, gain = np.ones_like(clique), uncovered.sum(axis=1) / len(conflict)
        while joins.any():
            link = np.where(joins, gain, -1.0).argmax()
            joins &= conflict[link]
            clique[link], joins[link] = True, False
            gain += uncovered[link]
        uncovered[np.ix_(clique, clique)] = False
        cliques.append(np.flatnonzero(clique))
    return cliques


def _infeasible_triples(frame: Frame) -> set[tuple[int, ...]]:
    """Those without a conflict."""
    network, triples = frame.network, set()
    for first, second in np.argwhere(np.triu(~network.conflict)).tolist():
        if network.pairwise or frame.progress.budget.expired:
            break
        for third in np.flatnonzero(~(network.conflict[first] | network.conflict[second])).tolist():
            if third > second and filled(network, np.array([first, second, third])).size < 3:
                triples.add((first, second, third))
    return triples


def _solve(frame: Frame, builder: ModelBuilder, backend: Backend) -> MipResult:
    progress = frame.progress
    model, budget = builder.build(), progress.budget
    result = solve_mip(model, budget.remaining_s, gap=budget.gap, backend=backend)
    progress.count("nodes", result.nodes)
    progress.message = result.message
    return result


def _prove(frame: Frame, bound: float) -> None:
    if math.isfinite(bound):
        bound = math.ceil(bound - INTEGRALITY) if frame.integer else bound
        frame.progress.prove(min(bound, frame.progress.value))
