"""Pricing by a MIP over links and powers, the paper's (PP) with big-M rows."""

import math
from typing import Literal

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ....inputs.parameters import Parameters
from ...engines.mip import Backend, require_memory, solve_mip
from ...engines.model import ModelBuilder
from ...engines.tolerances import LARGEST_COEFFICIENT, MIP_FEASIBILITY, SMALLEST_COEFFICIENT
from ..exact.filling import filled
from ..exact.schedule import Frame
from ..network import Network, restrict
from .restricted_master import Priced

_POWER_MARGIN = 10 * MIP_FEASIBILITY
"""Keeps groups that just reach their limits clear of the back end's tolerances."""
_COST_SCALE = 1e4
"""Puts the back end's absolute tolerance on the objective below the smallest gap."""
_BUILDING_S_PER_PAIR = 2e-7
"""Building the model cannot be interrupted, so it is not begun without the time for it."""


class Options(Parameters):
    backend: Literal["highs", "scip"] = "highs"
    """The MIP solver for pricing."""


class MipPricing:
    """The model is a relaxation, so its groups are tested, and cut off for good if they fail."""

    def __init__(self, backend: Backend) -> None:
        self._backend: Backend = backend
        self._cores: list[Ints] = []

    def search(self, frame: Frame, duals: Floats, capped: Bools) -> Priced:
        links, best = np.flatnonzero(duals > 0), np.zeros(duals.size, np.bool_)
        require_memory(links.size**2)
        if frame.progress.budget.remaining_s < links.size**2 * _BUILDING_S_PER_PAIR:
            frame.progress.message = "stopped with too little time left to build the pricing model"
            return Priced(best, math.inf)
        network = restrict(frame.network, links)
        builder, active = _model(network, duals[links])
        for group in capped[~capped[:, duals <= 0].any(axis=1)]:
            # Any other maximal group has a link outside this one.
            builder.add_terms(builder.add_rows(1, lower=1.0), active[~group[links]])
        for core in self._cores:
            if (duals[core] > 0).all():
                _forbid(builder, active[np.searchsorted(links, core)])

        while True:
            remaining_s = frame.progress.budget.remaining_s
            result = solve_mip(builder.build(), remaining_s, backend=self._backend)
            frame.progress.message = result.message
            if result.x is None:
                return Priced(best, 0.0 if result.infeasible else math.inf)
            chosen = np.flatnonzero(np.round(result.x[active]))
            if filled(network, chosen).size == chosen.size:
                best[links[chosen]] = True
                return Priced(best, max(-result.bound / _COST_SCALE, float(duals @ best)))
            core = infeasible_core(network, chosen)
            self._cores.append(links[core])
            _forbid(builder, active[core])


def _forbid(builder: ModelBuilder, active: Ints) -> None:
    builder.add_terms(builder.add_rows(1, upper=active.size - 1.0), active)


def _model(network: Network, duals: Floats) -> tuple[ModelBuilder, Ints]:
    """With q = power/limit, link i needs q[i] ≥ floor[i] + Σ coupling[i, j]·q[j] if it is active.

    Terms that are too small or too large for a back end are lowered, which only admits more.
    """
    shared = np.isinf(network.coupling)
    floor = network.floor_w / network.limit_w * (1 - _POWER_MARGIN)
    with np.errstate(over="ignore"):
        coupling = np.where(shared, 0.0, network.coupling) * network.limit_w
        coupling = np.minimum(coupling / network.limit_w[:, None], LARGEST_COEFFICIENT)
    coupling = np.where(coupling < SMALLEST_COEFFICIENT, 0.0, coupling * (1 - _POWER_MARGIN))
    floor[floor < SMALLEST_COEFFICIENT] = 0.0
    most_interference = coupling.sum(axis=1)

    builder = ModelBuilder()
    active = builder.add_variables(-_COST_SCALE * duals, integer=True)
    power = builder.add_variables(np.zeros(duals.size), integer=False)
    sinr = builder.add_rows(duals.size, lower=-most_interference)
    builder.add_terms(sinr, power)
    builder.add_terms(sinr, active, -(floor + most_interference))
    receiver, transmitter = np.nonzero(coupling)
    builder.add_terms(sinr[receiver], power[transmitter], -coupling[receiver, transmitter])
    for sign, factor in ((1.0, 1.0), (-1.0, floor)):
        # floor·active ≤ q ≤ active.
        limit = builder.add_rows(duals.size, upper=0.0)
        builder.add_terms(limit, power, sign)
        builder.add_terms(limit, active, -sign * factor)
    # The rows above let a link whose floor was dropped be active without any power.
    blind = network.conflict & (floor[:, None] * floor == 0)
    pairs = np.argwhere(np.triu(shared | blind, 1))
    builder.add_terms(builder.add_rows((len(pairs), 1), upper=1.0), active[pairs])
    return builder, active


def infeasible_core(network: Network, links: Ints) -> Ints:
    """A subset of an infeasible group that is feasible without any one of its links."""
    for link in links.tolist():
        rest = links[links != link]
        if filled(network, rest).size < rest.size:
            links = rest
    return links
