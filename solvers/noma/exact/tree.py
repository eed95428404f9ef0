"""The nodes of branch and price over seatings."""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats
from ...core.problem import Declined
from ...core.progress import Progress
from ...core.proof import Step
from ...core.tolerances import CERTIFIED
from ...engines.stall import Stall
from ...engines.tree import Branch
from .branching import PART, Brancher, Decision, Region
from .incumbent import Incumbent
from .master import new_master, read_master
from .model import NOBODY
from .pricing import NO_OPTION, Market, Offers
from .relaxation import ROUNDS_PER_PASS, bound_at, raise_bound
from .water_filling import new_seating, water_levels_w

_NODES_PER_ROUNDING = 2
_NODES_PER_ANNEALING = 64
_ANNEALING_EFFORT = 3
_WARM = 0.1
"""The first temperature for a rounded master, low enough to keep its outline."""
_STALE_UNIT = 1e-2
"""An incumbent this far below the unit of power strains the master's absolute tolerances."""
_LEAST_NOISE = 1e-280
"""In units of the incumbent's power. A price over a smaller one could overflow."""
_ROUGH_STEPS, _MOST_SURPLUS = np.geomspace(0.3, 0.01, 50), 8.0
_PASSES_OF_PATIENCE = 2
_USERS_PER_FIRST_PASS = 16
"""The root's master needs some passes to gather columns, before its bound moves at all."""
_MEMORY = 0.1
"""The weight of the latest node in `leaning`."""


class Node(NamedTuple):
    """A region and the decision that narrows it, with the prices of its parent."""

    region: Region
    decision: Decision | None
    prices: Floats
    step: Step


class Tree:
    """Bounds and splits nodes. Only seatings that beat the incumbent need to stay in them."""

    def __init__(self, incumbent: Incumbent, progress: Progress) -> None:
        self._incumbent, self._progress = incumbent, progress
        self._model = model = incumbent.model
        self._unit_w = progress.value
        self._noise = model.noise_in(self._unit_w)
        if self._noise.min() < _LEAST_NOISE:
            raise Declined("its powers span more orders of magnitude than floating point can hold")
        subcarriers, users = model.noise_w.shape
        self._brancher = Brancher(model)
        self._whole = self._brancher.root(self._unit_w)
        self._master = new_master(model.demand, subcarriers)
        self._offers = Offers(
            option=np.empty(2 * subcarriers, np.int64),
            snr=np.empty(2 * subcarriers),
            regret=np.empty((subcarriers, 2 * users)),
        )
        self._step = self._record_fixing(
            progress.proof.attempt(), self._unit_w, np.zeros(2 * users)
        )
        self._branched = 0
        self.leaning = np.zeros(model.noise_w.shape)
        """Subcarrier × user: a mean of the seats that the latest masters gave."""

    @property
    def stale(self) -> bool:
        return self._progress.value < _STALE_UNIT * self._unit_w

    def root(self) -> Branch[Node]:
        prices = self._prices(water_levels_w(self._model, self._incumbent.seating))
        return Branch(0.0, Node(self._whole, None, prices, self._step))

    def prove_roughly(self) -> None:
        """A bound by subgradient steps, long before a wide master has columns enough for one."""
        progress, offers, demand = self._progress, self._offers, self._model.demand
        prices = self._prices(water_levels_w(self._model, self._incumbent.seating))
        market = self._market(self._whole)
        for step in _ROUGH_STEPS:
            if progress.done:
                return
            bound_w = self._bound_at(self._whole, market, prices, horizon=0.0) * self._unit_w
            progress.prove(min(bound_w, progress.value))
            self._record(self._step, bound_w, prices)
            taken = offers.option != NO_OPTION
            rate = np.bincount(offers.option[taken] // 2, np.log1p(offers.snr[taken]), demand.size)
            prices[: demand.size] *= np.exp(step * np.maximum(1 - rate / demand, -_MOST_SURPLUS))

    def expand(self, node: Node, parent_w: float) -> list[Branch[Node]]:
        if self.stale:
            return [Branch(parent_w)]
        progress, (region, decision, prices, step) = self._progress, node
        if decision is not None:
            region = self._brancher.narrow(region, decision)
        market, prices, cutoff_w = self._market(region), prices.copy(), progress.cutoff
        cutoff = cutoff_w / self._unit_w
        bound = self._raise_bound(region, market, prices, cutoff)
        if decision is not None:
            self._brancher.learn(decision, max(min(bound, cutoff) - parent_w / self._unit_w, 0.0))
        bound_w = bound * self._unit_w
        self._record(step, bound_w, prices)
        if bound >= cutoff:
            return [Branch(max(bound_w, cutoff_w))]
        if progress.budget.expired:
            return [Branch(bound_w)]

        # An option whose regret would carry the bound to the cutoff is set aside with that bound.
        with progress.phase("bounding"):
            self._bound_at(region, market, prices, horizon=cutoff - bound)
        hopeful = self._offers.regret.reshape(region.allowed.shape) < cutoff - bound
        region = region._replace(allowed=region.allowed & hopeful)
        step = self._record_fixing(step, cutoff_w, prices)
        return [*self._split(region, prices, bound_w, step), Branch(cutoff_w)]

    def _record(self, step: Step, bound_w: float, prices: Floats) -> None:
        if step:
            step.price(bound_w, **self._in_watts(prices))

    def _record_fixing(self, step: Step, cutoff_w: float, prices: Floats) -> Step:
        """With a little lower cutoff, the verifier gives up all that was given up here."""
        cutoff_w *= 1 - CERTIFIED / 100
        fields = self._in_watts(prices) if step else {}
        return step.split("fix", 1, cutoff_w, cutoff=cutoff_w, **fields)[0]

    def _in_watts(self, prices: Floats) -> dict[str, Floats]:
        demand, seat = self._unit_w * prices.reshape(2, -1)
        return {"demand": demand, "seat": seat}

    def _raise_bound(self, region: Region, market: Market, prices: Floats, cutoff: float) -> float:
        first_passes = self._model.demand.size // _USERS_PER_FIRST_PASS * (region is self._whole)
        progress, stall = self._progress, Stall(_PASSES_OF_PATIENCE + first_passes)
        while True:
            left_s = progress.budget.remaining_s
            with progress.phase("bounding"):
                bound, rounds, columns = raise_bound(
                    self._master, market, region.seat_range, prices, self._offers, cutoff, left_s
                )
            progress.count("iterations", rounds)
            progress.count("columns", columns)
            if rounds < ROUNDS_PER_PASS or stall.stalled(bound, cutoff):
                return bound
            if region is self._whole and not self._model.equal_rates:
                progress.prove(min(bound * self._unit_w, progress.value))

    def _split(
        self, region: Region, prices: Floats, bound_w: float, step: Step
    ) -> list[Branch[Node]]:
        before_w = self._progress.value
        share, rate = read_master(self._master)
        self.leaning += max(_MEMORY, 1 / (self._branched + 1)) * (share.sum(axis=2) - self.leaning)
        decisions = self._brancher.choose(region, share, prices[: self._model.demand.size])
        self._seek_solutions(share, rate, integral=not decisions)
        if not decisions:
            if self._progress.value < before_w:
                return [Branch(bound_w, Node(region, None, prices, step))]
            # The master is at the end of its precision; deciding every seat needs none.
            undecided = region.undecided
            if not undecided.any():
                return [Branch(max(bound_w, self._leaf_bound_w(region, rate, step)))]
            likeliest = np.where(undecided, share.sum(axis=2), -1.0).argmax()
            row, user = divmod(int(likeliest), undecided.shape[1])
            decisions = [Decision(row, user, yes) for yes in (True, False)]
        yes, no = self._brancher.record(step, decisions[0])
        return [
            Branch(bound_w, Node(region, each, prices, yes if each.yes else no))
            for each in decisions
        ]

    def _seek_solutions(self, share: Floats, rate: Floats, integral: bool) -> None:
        self._branched += 1
        milestone = self._branched.bit_count() == 1 or self._branched % _NODES_PER_ANNEALING == 0
        if integral or milestone or self._branched % _NODES_PER_ROUNDING == 0:
            seating = self._incumbent.offer_rounded(share.sum(axis=2), rate)
            if milestone and seating and not integral:
                self._incumbent.anneal(_ANNEALING_EFFORT, seating, _WARM)

    def _leaf_bound_w(self, region: Region, rate: Floats, step: Step) -> float:
        """With all seats decided the problem is convex, and its own prices close the gap."""
        if not region.held.any(axis=0).all():
            step.price(math.inf)
            return math.inf
        holder = np.full(2 * region.held.shape[0], NOBODY)
        for subcarrier, user in np.argwhere(region.held):
            holder[2 * subcarrier + (holder[2 * subcarrier] != NOBODY)] = user
        seating = new_seating(self._model, holder, rate)
        power_w = self._incumbent.offer(seating, precise=True)
        if self._model.equal_rates:
            return power_w
        prices = self._prices(water_levels_w(self._model, seating))
        bound_w = self._bound_at(region, self._market(region), prices, horizon=0.0) * self._unit_w
        self._record(step, bound_w, prices)
        return bound_w

    def _prices(self, level_w: Floats) -> Floats:
        return np.concatenate([level_w * self._model.demand / self._unit_w, np.zeros_like(level_w)])

    def _bound_at(self, region: Region, market: Market, prices: Floats, horizon: float) -> float:
        demand = self._model.demand
        return bound_at(demand, market, region.seat_range, prices, horizon, self._offers)

    def _market(self, region: Region) -> Market:
        model = self._model
        subcarriers, users = model.noise_w.shape
        low, high = ranges = np.ones((2, users, 2))
        if model.equal_rates:
            high[:, PART], low[:, PART] = 1 / region.seat_range
        else:
            low[:, PART] = 0.0
        with np.errstate(over="ignore"):
            low, high = np.expm1(ranges * model.demand[:, None]).reshape(2, -1)
        allowed = region.allowed.reshape(subcarriers, -1)
        return Market(self._noise, allowed, region.held, low, high, model.width == 2)
