"""Branch and price, started by an auction or a market, and narrowed by reduced-cost fixing.

Every bound is the Lagrangian one of `price_users`. The master only suggests prices and branches.
"""

import math

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.problem import NoOptions
from ...core.progress import Progress
from ...core.proof import Step
from ...engines.stall import Stall
from ...engines.tolerances import INTEGRALITY
from ...engines.tree import Branch, search_tree
from ..instance import Instance
from .branching import Node, flows, split, undecided_choice, weightiest_set
from .choices import IDLE, Scope
from .fixing import surcharges
from .heuristic import auction, round_prices
from .market import is_large, open_market
from .master import LoadingMaster
from .model import Model, build_model
from .recording import record_fixing, record_prices, record_scope, record_split

_AUCTION_ROUNDS_PER_ROOT = 5
"""Times the square root of the subchannels: the larger the master, the more a good start saves."""
_SHARE_OF_BIDS_KEPT = 0.25
_PASSES_OF_PATIENCE = 5
_DIVES_OF_PATIENCE = 4
_MAX_ROWS = 2500
"""The master's basis inverse is dense."""


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    model = build_model(instance)
    if progress.proof:
        record_prices(model, progress.proof.root, np.zeros(instance.subchannels + 1), model.alone)
    if model.settle_plain_cases(progress):
        progress.prove_plainly(progress.bound)
        return
    progress.prove(model.alone.bound)
    rows, prices = instance.users + instance.subchannels, None
    if is_large(model):
        trading = open_market(model, progress)
        trading.run(_DIVES_OF_PATIENCE)
        prices = trading.prices
    if progress.done:
        return
    if rows > _MAX_ROWS:
        progress.message = f"no branching beyond {_MAX_ROWS} users and subchannels together"
        return

    master = LoadingMaster(model, progress)
    prices = _start(model, master, progress) if prices is None else prices
    root = Node.of(model, model.whole.choices, model.whole.forced, prices)
    root = root._replace(step=progress.proof.attempt())
    search_tree(Branch(progress.bound, root), _Search(model, master, progress).expand, progress)


def _start(model: Model, master: LoadingMaster, progress: Progress) -> Floats:
    """Prices from an auction, whose last bids are the master's first columns."""
    subchannels = model.instance.subchannels
    prices = np.zeros(subchannels + 1)
    rounds = left = min(subchannels, round(_AUCTION_ROUNDS_PER_ROOT * math.sqrt(subchannels)))
    with progress.phase("auction"):
        for bids in auction(model, prices, rounds, rounds, progress):
            for loadings in bids:
                left -= 1
                if left < _SHARE_OF_BIDS_KEPT * rounds:
                    master.add(loadings)
            if left and progress.solution is None:
                # The auction is long enough to pause, so a deadline may strike before its end.
                round_prices(model, model.whole, prices, np.full(subchannels, IDLE), progress)
    return prices


class _Search:
    def __init__(self, model: Model, master: LoadingMaster, progress: Progress) -> None:
        self._model, self._master, self._progress = model, master, progress

    def expand(self, node: Node, bound: float) -> list[Branch[Node]]:
        """Bound, round and fix in passes, for as long as the bound or the incumbent moves."""
        model, progress = self._model, self._progress
        scope, prices, step = node.scope(model), node.prices.copy(), node.step
        fixed_away, stall = math.inf, Stall(_PASSES_OF_PATIENCE)
        while True:
            priced, converged = self._master.raise_bound(scope, prices)
            record_scope(model, step, scope, prices)
            if priced >= model.ceiling:
                return [Branch(fixed_away)]
            bound, incumbent = max(bound, priced), progress.value
            if progress.counters["nodes"] == 1:
                progress.prove(min(bound, fixed_away, incumbent))
            if not progress.closes(bound):
                with progress.phase("rounding"):
                    self._round(scope, prices, bound)
            if progress.closes(bound) or progress.budget.expired:
                return [Branch(min(bound, fixed_away))]
            with progress.phase("fixing"):
                scope, least, step = self._fix(scope, prices, step)
            fixed_away = min(fixed_away, least)
            if (converged and progress.value == incumbent) or stall.stalled(
                priced, progress.cutoff
            ):
                break
        with progress.phase("branching"):
            children = self._children(scope, prices, step)
        return [*(Branch(bound, child) for child in children), Branch(fixed_away)]

    def _round(self, scope: Scope, prices: Floats, bound: float) -> None:
        """Start from the loadings that weigh more than a half, which cannot overlap."""
        heavy, _ = self._master.mixture(0.5 + INTEGRALITY)
        allocation: Ints = heavy.max(axis=0, initial=IDLE)
        self._model.offer(allocation, self._progress)
        if not self._progress.closes(bound):
            owner = np.where(allocation == IDLE, IDLE, self._model.menu.user[allocation])
            round_prices(self._model, scope, prices, owner, self._progress)

    def _fix(self, scope: Scope, prices: Floats, step: Step) -> tuple[Scope, float, Step]:
        """The scope without the choices that would close the gap, and the least of their bounds."""
        model = self._model
        priced = model.price(scope, prices)
        bounds = priced.bound + surcharges(model.menu, scope, prices, priced.values, priced.weights)
        closed = bounds >= self._progress.cutoff
        least = float(bounds.min(where=closed, initial=math.inf))
        step = record_fixing(model, step, prices, priced, least) if closed.any() else step
        return model.scope(scope.choices[~closed], scope.forced), least, step

    def _children(self, scope: Scope, prices: Floats, step: Step) -> list[Node]:
        model = self._model
        choices, flow = flows(*self._master.mixture())
        if not np.isin(choices, scope.choices).all():
            # Fixing has cut off the master's solution, as a branch would.
            return [Node.of(model, scope.choices, scope.forced, prices)._replace(step=step)]
        among = weightiest_set(model, choices, flow, prices[-1])
        among = among or undecided_choice(model, scope, choices, self._progress)
        if not among:
            record_scope(model, step, scope, 0 * prices)
            return []
        parts = zip(
            split(model, scope, among, prices), record_split(model, step, among), strict=True
        )
        return [node._replace(step=its_step) for node, its_step in parts]
