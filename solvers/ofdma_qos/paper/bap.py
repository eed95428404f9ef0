"""The paper's branch and price: the set partitioning model, branched on the original variables."""

import math
from typing import Literal

import numpy as np

from ....channel.arrays import Floats, Ints
from ....inputs.parameters import Parameters
from ...core.progress import Progress
from ...engines.column_generation import Pricing, generate_columns
from ...engines.master import Column, Master, MasterSolution
from ...engines.tolerances import INTEGRALITY
from ...engines.tree import Branch, search_tree
from ..exact.branching import Node, flows, split, undecided_choice
from ..exact.choices import IDLE, Scope
from ..exact.heuristic import search
from ..exact.model import Model, build_model
from ..instance import Instance
from .compact import SCALED_BOUND

_Pattern = tuple[int, ...]
"""The choices of a loading."""

_DUMMY_COST = 1e3 * SCALED_BOUND
_GROWTH = 100.0


class Options(Parameters):
    basis: Literal["empty", "heuristic"] = "empty"
    """The first patterns: only the dummies, or also the allocation that `greedy` finds."""


def solve(instance: Instance, progress: Progress, options: Options) -> None:
    model = build_model(instance)
    if model.settle_plain_cases(progress):
        return
    tree = _Search(model, progress)
    if options.basis == "heuristic":
        with progress.phase("heuristic"):
            allocation, _ = search(model, progress)
        if allocation is not None:
            tree.add_allocation(allocation)
    root = Node.of(model, model.whole.choices, model.whole.forced, np.zeros(0))
    search_tree(Branch(model.alone.bound, root), tree.expand, progress, order="dive")


class _Search:
    """The master has a row for each subchannel, one for the total power, and one for each user."""

    def __init__(self, model: Model, progress: Progress) -> None:
        self._model, self._progress = model, progress
        self._users = np.flatnonzero(model.menu.demand_units)
        self._shared = model.instance.subchannels + 1
        self._master = self._new_master()
        self._scale = model.alone.bound / SCALED_BOUND

    def add_allocation(self, allocation: Ints) -> None:
        made = allocation[allocation != IDLE]
        owner = self._model.menu.user[made]
        self._master.add(self._column(made[owner == user]) for user in self._users)

    def expand(self, node: Node, bound: float) -> list[Branch[Node]]:
        model, progress, scope = self._model, self._progress, node.scope(self._model)
        bound, solution = self._relax(scope, bound)
        if bound >= model.ceiling:
            return []
        if solution is None:
            return [Branch(bound)]
        loadings = np.full((solution.support.size, scope.forced.size), IDLE)
        for loading, column in zip(loadings, solution.support, strict=True):
            loading[:] = model.allocation(np.array(self._master.columns[column].item))
        choices, flow = flows(loadings, solution.weights[solution.support])
        fraction = np.minimum(flow, 1 - flow)
        stake = np.where(fraction > INTEGRALITY, fraction * model.menu.cost[choices], 0.0)
        if stake.any():
            choice = choices[np.argmax(stake)]
            among = range(choice, choice + 1)
        else:
            model.offer(model.allocation(choices[flow > 0.5]), progress)
            if progress.closes(bound):
                return [Branch(bound)]
            among = undecided_choice(model, scope, choices, progress)
        parts = split(model, scope, among, node.prices) if among else []
        return [Branch(bound, part) for part in parts]

    def _new_master(self) -> Master[_Pattern]:
        served = self._model.menu.demand_units > 0
        lower = np.append(np.full(self._shared, -math.inf), served)
        master: Master[_Pattern] = Master(lower, np.append(np.ones(self._shared), served))
        master.add_auxiliary(self._shared + self._users, 1.0, _DUMMY_COST)
        return master

    def _relax(self, scope: Scope, bound: float) -> tuple[float, MasterSolution | None]:
        """The scope's bound, and the master's optimum if the scope is still worth searching."""
        if self._scale > _GROWTH * bound / SCALED_BOUND:
            self._rescale(bound / SCALED_BOUND)
        while True:
            self._restrict(scope)
            last = None
            for last in generate_columns(
                self._master, lambda duals: self._price(scope, duals), self._progress
            ):
                bound = max(bound, self._scale * last.bound)
                if self._progress.closes(bound) or bound >= self._model.ceiling:
                    return bound, None
            if last is None or not last.converged:
                return bound, None
            if last.solution.auxiliary.max() <= INTEGRALITY:
                return bound, last.solution
            # The dummies were too cheap. All else gets cheaper, to keep the numbers small.
            self._rescale(_GROWTH * self._scale)

    def _rescale(self, scale: float) -> None:
        """Build the master anew, with the patterns that are still cheaper than a dummy."""
        dearest = _DUMMY_COST * scale / self._scale
        patterns = [np.array(known.item) for known in self._master.columns if known.cost < dearest]
        self._scale = scale
        self._master = self._new_master()
        self._master.add(map(self._column, patterns))

    def _restrict(self, scope: Scope) -> None:
        """Allow the patterns that lie in the scope and use all that it forces on their user."""
        menu, allowed = self._model.menu, set(scope.choices.tolist())
        forced = scope.choices[scope.forced[menu.subchannel[scope.choices]]]
        needed = {user: set(forced[menu.user[forced] == user].tolist()) for user in self._users}
        fits = [
            allowed.issuperset(column.item)
            and needed[menu.user[column.item[0]]] <= set(column.item)
            for column in self._master.columns
        ]
        if fits:
            self._master.set_column_bounds(0.0, np.where(fits, math.inf, 0.0))

    def _price(self, scope: Scope, duals: Floats) -> Pricing[_Pattern]:
        prices = -self._scale * duals[: self._shared]
        if self._model.menu.total_power_w == math.inf:
            prices[-1] = 0.0
        priced = self._model.price(scope, prices)
        patterns = (loading[loading != IDLE] for loading in priced.loadings)
        columns = [self._column(pattern) for pattern in patterns if pattern.size]
        return Pricing(columns, priced.bound / self._scale)

    def _column(self, choices: Ints) -> Column[_Pattern]:
        menu = self._model.menu
        rows = [*menu.subchannel[choices], self._shared + menu.user[choices[0]], self._shared - 1]
        values = np.ones(len(rows))
        values[-1] = menu.power_w[choices].sum() / menu.total_power_w
        cost = float(menu.cost[choices].sum()) / self._scale
        return Column(tuple(choices.tolist()), cost, np.array(rows), values)
