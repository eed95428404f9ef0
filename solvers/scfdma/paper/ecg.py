"""Enhanced column generation: Algorithm 3 of the paper."""

import itertools

import numpy as np
from pydantic import Field, NonNegativeInt, PositiveFloat

from ....channel.arrays import Floats
from ...core.progress import Progress
from ...engines.column_generation import Pricing, generate_columns
from ...engines.stabilisation import BoxStep
from ..exact.planner import Plan, Planner
from ..instance import Instance
from .local_search import resolve_conflicts
from .scheme import Scheme, SchemeOptions


class Options(SchemeOptions):
    delta_w: PositiveFloat = 5e-4
    """δ: half the width of the box around each cell's price, under exact pricing."""
    approximate_delta_w: PositiveFloat = 1e-3
    """δ under approximate pricing."""
    approximate_iterations: NonNegativeInt = 5
    """I: the first iterations, which price by the LP relaxation."""
    init_ls: NonNegativeInt = 10
    """The iterations before the local search joins in."""
    radius: int = Field(default=4, ge=2)
    """R: a step of the local search changes a user's block in at most R/2 slots."""
    final_searches: NonNegativeInt = 10
    """Once pricing has converged, search on until so many in a row fail. The paper stops: 0."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    with progress.phase("setup"):
        planner = Planner.prepare(instance, progress.budget)
    if planner is None:
        return
    scheme = Scheme(planner, progress, options)
    if progress.done:
        return
    master, costs = scheme.master, planner.costs

    def half_width(delta_w: float) -> float:
        return min(delta_w / costs.unit_w, costs.ceiling)

    def price_approximately(duals: Floats) -> Pricing[Plan]:
        prices = master.cell_prices(duals)
        plans = (planner.rounded(user, prices, master.tie_break) for user in range(planner.users))
        return Pricing([master.column(plan) for plan in plans if plan is not None])

    cell_rows = planner.users + np.arange(planner.cells)
    box = BoxStep(master, cell_rows, half_width(options.approximate_delta_w))
    rounds = generate_columns(master, price_approximately, progress, box, "approximate_pricing")
    for _ in itertools.islice(rounds, options.approximate_iterations):
        progress.count("approximate_iterations")
        progress.mark()

    box.reset(half_width(options.delta_w))
    for _ in generate_columns(master, scheme.price, progress, box):
        scheme.solve_integer_master()
        if progress.counters["iterations"] > options.init_ls:
            _search_locally(planner, scheme, progress, options)
        progress.mark()
        if progress.done:
            return

    failures = 0
    while failures < options.final_searches and not progress.done:
        value_w = progress.value
        _search_locally(planner, scheme, progress, options)
        scheme.solve_integer_master()
        failures = 0 if progress.value < value_w else failures + 1


def _search_locally(planner: Planner, scheme: Scheme, progress: Progress, options: Options) -> None:
    if progress.done:
        return
    with progress.phase("local_search"):
        plans = resolve_conflicts(planner, scheme.priced, options.radius // 2, progress)
    scheme.master.add_plans(plans)
    if len(plans) == planner.users and planner.load(plans).max() <= 1:
        scheme.accept(plans)
