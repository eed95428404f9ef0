"""The search for the most users whose demands can be met together."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...core.progress import Progress
from ...core.proof import UNRECORDED, Step
from ...core.result import Sense
from ...core.solution import BaseSolution
from ...engines.columns import Columns
from ...engines.market import Trading
from ...engines.tree import Branch, search_tree
from ..solution import UNUSED, Solution
from ..system import System, as_solution
from ..water_filling import capacity
from .market import SubcarrierMarket, suits_market
from .most_rate import maximise_rate
from .recording import dual_fields, start_step
from .region import whole_region
from .relaxation import Prices, Relaxation

_ANY_GAP = 1e30
"""Makes a search end at its first solution."""
_COUNT_MARGIN = 1e-6
"""Added to a bound before it is rounded down to a whole number of users."""
_RELAXATION_GAP = 1e-3
"""Fine enough for a bound that is rounded down to whole users."""
_FIRST_TEMPERATURE = 0.02
"""In users."""


class _Choice(NamedTuple):
    """The users who must be served, and those who may be."""

    chosen: Bools
    undecided: Bools
    step: Step


def maximise_users(system: System, progress: Progress, *, complete: bool) -> None:
    """Search until the number is proven, or else use heuristics alone and claim no bound."""
    subcarriers = system.cap.size
    nothing = as_solution(system, np.zeros(subcarriers, np.int64), np.zeros(subcarriers))
    progress.offer(_undemanding(system), nothing)
    if complete:
        progress.prove_plainly(min(system.demand.size, _undemanding(system) + subcarriers))
    if len(system.noise) == 1:
        # On a shared channel a smaller demand can take the place of a larger, so the smallest
        # k demands are feasible if any k are.
        ranking = np.argsort(system.demand, kind="stable")
        _bisect(system, progress, ranking, complete=False)
        if complete:
            _bisect(system, progress, ranking, complete=True)
    elif capacity(system).rate > 0:
        if traded := suits_market(system):
            market = _UsersMarket(system, progress)
            prices = market.first_prices(capacity(system))
            Trading(market, prices, progress, proves=complete).run(int(complete))
        if not traded or (complete and not progress.done):
            _ChoiceSearch(system, progress).run(complete=complete)
    elif complete:
        progress.prove_plainly(progress.value)


def _undemanding(system: System) -> int:
    return int((system.demand == 0).sum())


def _serve(
    system: System, progress: Progress, users: Ints, step: Step, rest: float, *, complete: bool
) -> Progress:
    """Look for an allocation that satisfies these users, and offer it. Returns the outcome.

    If there is none, the step has the bound `rest`.
    """
    users = users[system.demand[users] > 0]
    rows = system.channel[users] if len(system.noise) > 1 else np.arange(1)
    group = system._replace(
        noise=system.noise[rows],
        gain=system.gain[rows],
        max_rate=system.max_rate[rows],
        channel=np.arange(users.size) % rows.size,
        demand=system.demand[users],
        weight=system.weight[users],
    )
    count = _undemanding(system) + users.size

    def renamed(found: BaseSolution) -> Solution:
        assert isinstance(found, Solution)
        owners = np.append(users, UNUSED)[list(found.user)]
        return found.model_copy(update={"user": tuple(owners.tolist())})

    budget = replace(progress.budget, gap=_ANY_GAP)
    outcome = Progress(
        budget,
        Sense.MAXIMISE,
        lambda _, found: progress.accepts(count, renamed(found)),
        certify=bool(step),
    )
    outcome.counters = progress.counters
    maximise_rate(group, outcome, complete=complete)
    if outcome.solution is not None:
        progress.offer(count, renamed(outcome.solution))
    elif math.isfinite(outcome.doubted):
        progress.doubt(count)
    elif outcome.infeasible:
        step.graft("serve", outcome.proof, rest, users=users)
    return outcome


def _bisect(system: System, progress: Progress, ranking: Ints, *, complete: bool) -> None:
    """Serve as many users as possible from the start of `ranking`, where those without demand are.

    A `complete` search reads a group's infeasibility as a bound, so `ranking` must justify that.
    """
    most = ranking.size
    while progress.value < most and not progress.done:
        served = int(progress.value)
        count = served + 1 if complete else (served + most + 1) // 2
        step = progress.proof.attempt() if complete else UNRECORDED
        outcome = _serve(system, progress, ranking[:count], step, count - 1, complete=complete)
        if outcome.solution is None:
            most = count - 1
        if outcome.infeasible:
            progress.prove(most)


class _UsersMarket(SubcarrierMarket):
    """Pays 1 for each user served, and nothing for rate."""

    def __init__(self, system: System, progress: Progress) -> None:
        unweighted = system._replace(weight=np.zeros_like(system.weight))
        super().__init__(
            unweighted, progress, progress.proof.root, worth=system.demand.size, reward=1.0
        )
        self._weighted = system
        self._tried: set[bytes] = set()

    @property
    def cutoff(self) -> float:
        return -(math.floor(self._progress.cutoff) + 1 - 2 * _COUNT_MARGIN)

    def objective(self, bound: float) -> float:
        return float(np.floor(_COUNT_MARGIN - bound))

    def settle(self, favourites: Columns, owner: Ints, prices: Floats) -> None:
        """Try to serve the users who pay least at these prices."""
        bound, _ = self.survey(prices)
        demand = self._system.demand
        ranking = np.lexsort((-self._selection.value, demand > 0))
        ranking = ranking[: int(min(_COUNT_MARGIN - bound, demand.size))]
        if (key := np.sort(ranking).tobytes()) not in self._tried:
            self._tried.add(key)
            _bisect(self._weighted, self._progress, ranking, complete=False)


class _ChoiceSearch:
    """Branches on who is served, under a dual that pays 1 for each of them and nothing for rate."""

    def __init__(self, system: System, progress: Progress) -> None:
        self._system, self._progress = system, progress
        unweighted = system._replace(weight=np.zeros_like(system.weight))
        self._relaxation = Relaxation(unweighted, progress, _RELAXATION_GAP)
        limit = capacity(system)
        self._region = whole_region(system, limit.power > 0)._replace(reward=1.0)
        # A user is worth about its share of the total rate.
        values = self._relaxation.first_prices(limit).values * (system.demand.size / limit.rate)
        self._start = Prices(values, _FIRST_TEMPERATURE, math.inf)

    def run(self, *, complete: bool) -> None:
        system = self._system
        within_reach = system.max_rate.sum(axis=1) * (1 + _COUNT_MARGIN) >= system.demand
        step = start_step(system, self._progress, self._region.size)
        root = _Choice(system.demand == 0, (system.demand > 0) & within_reach, step)
        self._bound(root)
        self._try_likeliest(root)
        if complete:
            search_tree(
                Branch(within_reach.sum(), root), self._expand, self._progress, order="dive"
            )

    def _bound(self, node: _Choice) -> float:
        """Users who are left out keep their place in the dual, with no subcarrier allowed."""
        included, region = node.chosen | node.undecided, self._region
        if not included.any():
            node.step.price(0.0)
            return 0.0
        region = region._replace(
            allowed=region.allowed & included[:, None],
            fewest=np.where(included, region.fewest, 0.0),
            optional=~node.chosen,
        )
        cutoff = self._progress.value + 1 - 2 * _COUNT_MARGIN
        prices = self._relaxation.solve(region, self._start, cutoff)
        bound = math.floor(min(max(prices.bound, -1.0), included.sum()) + _COUNT_MARGIN)
        node.step.price(bound, **dual_fields(prices.best))
        return bound

    def _try_likeliest(self, node: _Choice) -> None:
        served = np.where(node.undecided, self._relaxation.point.served, 2.0 * node.chosen - 1)
        ranking = np.lexsort((self._system.demand, -served, self._system.demand > 0))
        count = (node.chosen | node.undecided).sum()
        _bisect(self._system, self._progress, ranking[:count], complete=False)

    def _expand(self, node: _Choice, bound: float) -> list[Branch[_Choice]]:
        progress = self._progress
        bound = min(bound, self._bound(node))
        if progress.closes(bound):
            return [Branch(bound)]
        if node.chosen.sum() > progress.value:
            users = np.flatnonzero(node.chosen)
            outcome = _serve(self._system, progress, users, node.step, -math.inf, complete=True)
            if outcome.solution is None:
                return [] if outcome.infeasible else [Branch(bound)]
        if not node.undecided.any():
            return []

        user = np.where(node.undecided, self._relaxation.point.served, -1.0).argmax()
        chosen, undecided = node.chosen.copy(), node.undecided.copy()
        chosen[user], undecided[user] = True, False
        served, left_out = node.step.split("served", user=user)
        return [
            Branch(bound, _Choice(chosen, undecided, served)),
            Branch(bound, _Choice(node.chosen, undecided, left_out)),
        ]
