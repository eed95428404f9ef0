"""Repeats the proof of a lower bound on the total power or the expected energy.

Every mode carries whole units of half a bit on each symbol. A loading gives one user at most one
mode on each subchannel, meets its demand, and keeps its own limit. Some optimum uses no mode where
one of less SNR carries as much at no more cost.

Theorem. With any prices ≥ 0 on the subchannels and on the total limit, the objective is at least
Σ over users of the least cost plus prices of any loading, less the sum of all prices.

Rounding. A sum of n terms errs by less than n·ε times their sizes. The limits are raised by twice
that, and the bound is lowered so: by under 10⁻¹² of the prices at the sizes in use.
"""

import math
from typing import NamedTuple

import numpy as np

from ...channel.arrays import Bools, Floats
from ...channel.modulation import SCHEMES
from ..core.certificate import Node
from ..core.tolerances import LEAST, MOST, TERM_ROUNDING
from .instance import Instance
from .link import link_of

_UNITS = np.array([0, *(round(2 * scheme.bits_per_symbol) for scheme in SCHEMES)])
"""Of an idle subchannel, and then of each scheme."""
_MOST_LABELS = 50_000


class Region(NamedTuple):
    allowed: Bools
    """user × subchannel × mode. The modes are all schemes with one transmission, with two, ..."""
    forced: Bools
    """user × subchannel: the user must use it."""


class Verifier:
    sign = 1.0

    def __init__(self, instance: Instance) -> None:
        link, gain = link_of(instance), instance.gain_to_noise[:, :, None]
        counts = np.arange(1, instance.max_transmissions + 1).repeat(len(SCHEMES)).tolist()
        self._snr = snr = np.array(list(map(link.required_snr, SCHEMES * counts[-1], counts)))
        self._units = np.tile(_UNITS[1:], counts[-1])
        unit_bits, most_units = link.packet_symbols / 2, _UNITS[-1] * instance.subchannels + 1
        bits = np.minimum(instance.demand_bits * LEAST, unit_bits * most_units)
        self._demand = (bits // unit_bits + (bits % unit_bits > 0)).astype(np.int64)
        self._error = TERM_ROUNDING * (instance.subchannels + instance.users + 8)

        def share(power_w: Floats, limit_w: Floats | float | None) -> Floats:
            limit = np.reshape(np.inf if limit_w is None else limit_w, (-1, 1, 1))
            return power_w / (limit * MOST * (1 + self._error))

        with np.errstate(all="ignore"):
            self._cost = power_w = instance.subcarriers_per_subchannel * snr / gain
            self._own_share = share(power_w, instance.user_power_w)
            self._total_share = share(power_w, instance.total_power_w)
            if instance.objective == "energy" and instance.mean_gain_to_noise is not None:
                chances = list(map(link.success_probabilities, counts))
                energy_j = instance.symbol_s * link.packet_symbols * snr
                again_j = energy_j * [chance @ np.arange(chance.size) for chance in chances]
                again = np.where(again_j > 0, again_j / instance.mean_gain_to_noise[:, None], 0.0)
                self._cost = energy_j * [chance.sum() for chance in chances] / gain + again[:, None]
        in_time = list(map(link.latency_s, counts)) <= instance.latency_s[:, None, None] * MOST
        self._usable = in_time & (np.maximum(self._own_share, self._total_share) <= 1)

    def root(self) -> Region:
        allowed = self._usable & (self._demand > 0)[:, None, None]
        useful = np.minimum(self._units, self._demand[:, None])
        cheapest = np.full((*allowed.shape[:2], _UNITS[-1] + 1), np.inf)  # For so many units.
        for mode in self._snr.argsort(kind="stable"):
            cost, units = self._cost[:, :, mode], useful[:, None, mode, None]
            allowed[:, :, mode] &= cost < np.take_along_axis(cheapest, units, axis=2)[:, :, 0]
            serves = allowed[:, :, mode, None] & (np.arange(_UNITS[-1] + 1) <= units)
            np.minimum(cheapest, cost[:, :, None], out=cheapest, where=serves)
        return Region(allowed, np.zeros(allowed.shape[:2], np.bool_))

    def bound(self, region: Region, leaf: Node) -> float:
        most_units = (region.allowed * self._units).max(axis=(1, 2), initial=1)
        if np.ceil(self._demand / most_units).sum() > region.forced.shape[1]:
            return math.inf
        bound = self._lagrangian(region, leaf, each_choice=False)[0]
        dearest = self._cost.max(axis=(0, 2), where=region.allowed, initial=0.0).sum()
        return math.inf if bound > dearest * (1 + self._error) else float(np.maximum(bound, 0.0))

    def split(self, region: Region, branch: Node) -> tuple[list[Region], float]:
        allowed, forced = region
        if branch.choice("branch", "mode", "fix") == "fix":
            # Give up each choice with which the bound reaches the cutoff.
            bounds = self._lagrangian(region, branch, each_choice=True)[1]
            closed = allowed & (bounds >= branch.numbers("cutoff"))
            return [Region(allowed & ~closed, forced)], bounds[closed].min(initial=np.inf)
        # A user has a subchannel in one of these modes, or not.
        user, here = branch.index("user", len(allowed)), branch.index("subchannel", forced.shape[1])
        chosen, made, used = np.zeros_like(allowed), allowed.copy(), forced.copy()
        chosen[user, here, branch.indices("modes", self._snr.size)] = used[user, here] = True
        made[:, here] &= chosen[:, here]
        return [Region(made, used), Region(allowed & ~chosen, forced)], math.inf

    def _lagrangian(self, region: Region, node: Node, *, each_choice: bool) -> tuple[float, Floats]:
        """The theorem's bound, and perhaps the same if each choice is made."""
        users, subchannels = region.forced.shape
        rent, power = node.prices("subchannel", subchannels), node.prices("total_power")
        weights, goals = node.prices("user_power", users), node.prices("goal", users)
        costs = np.where(region.allowed, self._cost + power * self._total_share, np.inf)
        least, making, yielding = np.zeros(users), np.zeros(costs.shape), np.zeros(costs.shape[:2])
        for user, (demand, weight) in enumerate(zip(self._demand, weights, strict=True)):
            idle = np.where(region.forced[user], np.inf, 0.0)[:, None]
            cost = np.hstack([idle, costs[user] + rent[:, None]])
            share = np.hstack([idle, np.where(region.allowed[user], self._own_share[user], np.inf)])
            value = np.where(cost < np.inf, cost + weight * share, np.inf)
            before = _table(value, demand)
            least[user] = before[-1, -1] - weight
            if least[user] < goals[user] * (1 - 4 * self._error) and self._own_share[user].any():
                within = _least_within_limit(cost, share, weight, before, goals[user])
                least[user] = max(least[user], within)
            if each_choice:  # The least value of the other subchannels, for each number of units.
                after = _table(value[::-1], demand)[-2::-1]
                lacks = np.maximum(demand - _UNITS, 0)
                rest = np.array([(before[:-1, : n + 1] + after[:, n::-1]).min(1) for n in lacks]).T
                rest -= weight + least[user]
                making[user] = value[:, 1:] + np.tile(rest[:, 1:], self._snr.size // len(SCHEMES))
                yielding[user] = np.clip(rest[:, 0], 0.0, abs(least[user]))
        if (least == np.inf).any():
            return math.inf, making + math.inf
        charged = rent.sum() + power
        bound = least.sum() - charged
        bound -= self._error * (abs(least).sum() + 2 * weights.sum() + charged)
        others = (yielding.sum(axis=0) - yielding)[:, :, None]
        margin = self._error * (2 * abs(least).sum() + 2 * weights.sum())
        return bound, bound - margin + (np.maximum(making, 0.0) + others) * (1 - self._error)


def _table(value: Floats, demand: int) -> Floats:
    """At [i, d], the least value of d units or more on the first i subchannels."""
    by_scheme = value[:, 1:].reshape(len(value), -1, len(SCHEMES)).min(axis=1)
    lacking = np.maximum(np.arange(demand + 1)[:, None] - _UNITS, 0)
    table = [np.where(lacking[:, 0] == 0, 0.0, np.inf)]
    for options in np.hstack([value[:, :1], by_scheme]):
        table.append((table[-1][lacking] + options).min(axis=1))
    return np.array(table)


def _least_within_limit(
    cost: Floats, share: Floats, weight: float, before: Floats, goal: float
) -> float:
    """The least cost of a loading whose shares of the limit fit, or `goal` if that is less.

    Loadings grow from the last subchannel. One ends if it cannot keep the limit, if `before` shows
    that it cannot stay below the goal, or if another lacks as many units at less of both.
    """
    lightest = _table(share, demand := before.shape[1] - 1)
    if lightest[-1, -1] > 1:
        return math.inf
    units = np.append(0, np.resize(_UNITS[1:], cost.shape[1] - 1))
    lack, spent, used = np.array([demand]), np.zeros(1), np.zeros(1)
    for here in reversed(range(len(cost))):
        modes = np.flatnonzero(cost[here] < np.inf)
        lack = np.maximum(np.subtract.outer(lack, units[modes]), 0)
        spent, used = np.add.outer(spent, cost[here, modes]), np.add.outer(used, share[here, modes])
        bounds = spent + weight * (used - 1) + before[here, lack]
        alive = (bounds < goal) & (used + lightest[here, lack] <= 1)
        if alive.sum() > _MOST_LABELS:
            goal = np.partition(bounds[alive], _MOST_LABELS)[_MOST_LABELS]
            alive &= bounds < goal
        lack, spent, used = lack[alive], spent[alive], used[alive]
        order = np.lexsort((used, spent, lack))
        rank = used[order].argsort(kind="stable").argsort() - order.size * lack[order]
        kept = order[rank == np.minimum.accumulate(rank)]
        lack, spent, used = lack[kept], spent[kept], used[kept]
    return float(spent.min(initial=goal))
