"""Repeats the proof of an upper bound on the weighted rate, or on the number of users served.

Power is in equal shares of its limit, rate in nats per mean bandwidth, and the greatest weight is
1. Every subcarrier belongs to a user who is served, if only with no power.

Theorem. Take any μ ≥ 0 on power, and λ ≥ 0 on each demand d. A subcarrier is worth to a user the
most that weight·rate + λ·min(rate, d) − μ·power reaches. With any rent on each subcarrier, the
objective is at most μ·limit + Σ rents + Σ over users of the most that any set of subcarriers is
worth beyond its rents and λ·d. Under the objective `users` the weights are 0, a user gains 1 if it
is served, and has the value 0 if not. A bound below Σ weight·d shows that there is no solution.

Rounding. A worth is concave in the power, so its tangent at any power lies above it. Each term is
raised by `_ERROR` times its size, over ten times the error of its few operations and of its sum.
"""

import math
from typing import NamedTuple

import numpy as np

from ...channel.arrays import Bools, Floats, Ints
from ..core.certificate import Node, Refusal
from ..core.tolerances import FEASIBILITY, LEAST, MOST, TERM_ROUNDING
from .instance import MAX_SNR, Instance

_ERROR = 1e-13
_LARGEST_SIZE = 1000


class Region(NamedTuple):
    users: Ints
    """Those of the instance that take part."""
    demand: Floats
    slack: float
    """The factor on the power limits."""
    allowed: Bools
    """user × subcarrier."""
    size: Ints
    """A whole number for each subcarrier."""
    fewest: Floats
    """The range of the total size of a served user's subcarriers; empty if it cannot be served."""
    most: Floats
    optional: Bools
    counting: bool
    """Whether users are counted, and not rates."""


class Verifier:
    sign = -1.0

    def __init__(self, instance: Instance) -> None:
        unit_w, mean_hz = (
            instance.power_w / instance.subcarriers or 1.0,
            instance.bandwidth_hz.mean(),
        )
        shape = instance.users, instance.subcarriers
        self._noise = np.broadcast_to(
            np.minimum(instance.noise_w, MAX_SNR * unit_w) / unit_w, shape
        )
        self._bandwidth, self._budget = instance.bandwidth_hz / mean_hz, instance.power_w / unit_w
        cap_w = np.inf if instance.subcarrier_power_w is None else instance.subcarrier_power_w
        self._cap = np.minimum(cap_w, np.full(shape[1], instance.power_w)) / unit_w
        self._demand = instance.demand_bps / (mean_hz / math.log(2))
        weight = np.ones(shape[0]) if instance.weight is None else instance.weight
        self._weight = weight / weight.max() if weight.any() else np.ones(shape[0])
        self._unit_bps, self._counts = (
            weight.max() * mean_hz / math.log(2),
            instance.objective == "users",
        )

    def root(self) -> Region:
        return self._whole(np.arange(self._demand.size), self._counts)

    def bound(self, region: Region, leaf: Node) -> float:
        if region.fewest[~region.optional].sum() > region.size.sum():
            return self._objective(region, -math.inf)
        rents_given = "rent" in leaf or "demands" in leaf
        total = self._at_rents(region, leaf) if rents_given else self._at_bids(region, leaf)[0]
        return self._objective(region, total)

    def split(self, region: Region, branch: Node) -> tuple[list[Region], float]:
        kind = branch.choice("branch", "start", "serve", "fix", "served", "size", "owner")
        if kind == "start":  # Afresh, with other sizes, and perhaps without the checker's slack.
            exact = bool(branch.choice("exact", False, *[True] * (not self._counts)))
            size = branch.indices("sizes", _LARGEST_SIZE)
            if size.size not in (0, self._cap.size):
                raise Refusal("sizes needs a number for each subcarrier")
            # An assignment that needs the slack has no power to spare beyond its demands.
            rest = self._weight @ self._demand * LEAST * self._unit_bps if exact else -math.inf
            return [
                self._whole(region.users, region.counting, size if size.size else 1, exact)
            ], rest
        if kind == "serve":
            return self._serve(region, branch.indices("users", region.users.size))
        if kind == "fix":  # Give up each owner with whom the bound falls to the cutoff.
            bounds = self._at_bids(region, branch)[1]
            closed = region.allowed & (bounds <= branch.numbers("cutoff"))
            rest = self._objective(region, bounds[closed].max(initial=-np.inf))
            return [region._replace(allowed=region.allowed & ~closed)], rest

        is_user = np.arange(region.users.size) == branch.index("user", region.users.size)
        if kind == "served":
            one = region._replace(optional=region.optional & ~is_user)
            fewest, allowed = np.where(is_user, np.inf, region.fewest), region.allowed.T & ~is_user
            other = region._replace(fewest=fewest, allowed=allowed.T)
        elif kind == "size":
            cut = branch.index("size", _LARGEST_SIZE * self._cap.size)
            one = region._replace(most=np.minimum(region.most, np.where(is_user, cut, np.inf)))
            other = region._replace(fewest=np.maximum(region.fewest, is_user * (cut + 1)))
        else:
            here = np.arange(self._cap.size) == branch.index("subcarrier", self._cap.size)
            one = region._replace(allowed=region.allowed & ~np.outer(~is_user, here))
            other = region._replace(allowed=region.allowed & ~np.outer(is_user, here))
        return [one, other], -math.inf

    def _serve(self, region: Region, users: Ints) -> tuple[list[Region], float]:
        """The question whether these users can be served together, which all solutions answer."""
        demand, wanting = self._demand, np.flatnonzero(self._demand)
        if not region.counting or not 0 < np.unique(users).size == users.size:
            raise Refusal("serve needs the objective users, and each user once")
        if not region.optional[users].any():
            return [self._whole(users, counting=False)], -math.inf
        # On a shared channel, whoever serves so many users could serve the smallest demands.
        smallest = np.array_equal(np.sort(demand[users]), np.sort(demand[wanting])[: users.size])
        if not smallest or (self._noise != self._noise[0]).any():
            raise Refusal("these users need not be served")
        return [self._whole(users, counting=False)], demand.size - wanting.size + users.size - 1

    def _whole(
        self, users: Ints, counting: bool, size: Ints | int = 1, exact: bool = False
    ) -> Region:
        # Whether a user at its caps has enough is the checker's decision in any case.
        exact_share = 1 - 2 * FEASIBILITY * (self._cap.min() < self._budget)
        share, slack = (exact_share, 1.0) if exact else (LEAST, MOST)
        demand, sizes = self._demand[users] * share, np.full(self._cap.size, size)
        rates = np.sort(self._bandwidth * np.log1p(slack * self._cap / self._noise[users]))
        reach = rates[:, ::-1].cumsum(axis=1) * (1 + _ERROR + TERM_ROUNDING * sizes.size)
        count = (reach < demand[:, None]).sum(axis=1) + (demand > 0)
        fewest = np.concatenate([[0], np.sort(sizes).cumsum(), [np.inf]])[count]
        allowed = np.outer(fewest < np.inf, np.ones(sizes.size, np.bool_))
        most, optional = np.full(users.size, float(sizes.sum())), counting & (demand > 0)
        return Region(users, demand, slack, allowed, sizes, fewest, most, optional, counting)

    def _objective(self, region: Region, total: float) -> float:
        if region.counting:
            most = min((region.fewest < np.inf).sum(), (self._demand == 0).sum() + self._cap.size)
            return float(np.maximum(np.fmin(np.floor(total), most), 0.0))
        if total < self._weight[region.users] @ region.demand * (1 - _ERROR):
            return -math.inf
        return float(self._demand.size if self._counts else total * self._unit_bps)

    def _worth(self, region: Region, price: Floats, power_price: Floats) -> Floats:
        """user × subcarrier. For 0 ≤ θ ≤ λ, θ·rate + (λ − θ)·d is at least λ·min(rate, d)."""
        noise, bandwidth, cap = self._noise[region.users], self._bandwidth, region.slack * self._cap
        weight = self._weight[region.users, None] * (not region.counting)
        demand, price = region.demand[:, None], price[:, None]
        filling = noise * np.expm1(demand / bandwidth)
        theta = np.clip(power_price * (noise + filling) / bandwidth - weight, 0.0, price)
        theta = np.where(filling < cap, theta, price)
        slope = (weight + theta) * bandwidth
        power = np.fmin(np.fmax(slope / power_price - noise, 0.0), cap)
        income, marginal = slope * np.log1p(power / noise), slope / (noise + power)
        rise, fall = marginal * (1 + 2 * TERM_ROUNDING), marginal * (1 - 2 * TERM_ROUNDING)
        tangent = np.maximum((rise - power_price) * (cap - power), (power_price - fall) * power)
        income += np.maximum(tangent, 0.0) + (price - theta) * demand
        return income * (1 + _ERROR) - power_price * power * (1 - _ERROR)

    def _at_bids(self, region: Region, node: Node) -> tuple[float, Floats]:
        """The bound if a subcarrier's rent is the best bid, and the same if each user must own it.

        A user bids its worth less any ν·size, so its set is worth at most ν times its total size.
        """
        users, power_price = region.users.size, node.prices("power")
        price, fee = node.prices("demand", users), node.numbers("size", users)
        fees = fee[:, None] * region.size
        bids = self._worth(region, price, power_price) - fees + _ERROR * abs(fees)
        rents = np.where(region.allowed, bids, -np.inf).max(axis=0)
        refund = fee * np.where(fee > 0, region.most, np.minimum(region.fewest, region.most))
        values = refund + _ERROR * abs(refund) - price * region.demand * (1 - _ERROR)
        total = self._total(region, values, rents, power_price)
        return total, total - (rents - bids) * (1 - _ERROR)

    def _at_rents(self, region: Region, leaf: Node) -> float:
        """The bound at given rents. Each number of subcarriers takes the best of three λ."""
        rents, power_price = leaf.numbers("rent", self._cap.size), leaf.prices("power")
        error, values = _ERROR + TERM_ROUNDING * rents.size, []
        for price in leaf.prices("demands", 3, region.users.size):
            gains = self._worth(region, price, power_price) - rents + error * abs(rents)
            gains = -np.sort(-np.where(region.allowed, gains + error * abs(gains), -np.inf))
            sums = np.where(
                np.isnan(gains).any(axis=1, keepdims=True), np.inf, gains.cumsum(axis=1)
            )
            values.append(sums - (price * region.demand * (1 - _ERROR))[:, None])
        best = np.min(values, axis=0).max(axis=1)
        best = np.where(region.demand > 0, best, np.maximum(best, 0.0))
        return self._total(region, best, rents, power_price)

    def _total(self, region: Region, values: Floats, rents: Floats, power_price: Floats) -> float:
        values = np.where(region.fewest <= region.most, values + region.counting, -np.inf)
        values = np.where(region.optional, np.maximum(values, 0.0), values)
        if (region.fewest > region.most)[~region.optional].any() or not region.allowed.any(0).all():
            return -math.inf
        terms = np.concatenate([values, rents, [power_price * self._budget * region.slack]])
        return float(terms.sum() + _ERROR * abs(terms).sum())
