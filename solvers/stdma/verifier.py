"""Repeats the proof of a lower bound on the length of a schedule.

Only links with a demand count. A group is feasible if its links share no node, and if
p = need + coupling·p has a solution within the power limits. So is every subset of it.

Theorem. Take any weights y ≥ 0, and let no feasible group weigh more than θ. A slot serves at most
θ of demand·y, so no schedule is shorter than demand·y/θ. In whole slots that is rounded up.

Rounding. SINRs and limits get the checker's slack, and a relative 10⁻¹² more. An elimination is
exact for couplings that are off by so little, so none cuts off a group that the checker takes. A
test that overflows lets the group pass. Bounds are lowered by 5·10⁻¹³ of the size of their terms,
which is more than sums of 4,000 terms can lose.
"""

import math
from typing import NamedTuple

import numpy as np

from ...channel.arrays import Bools, Floats, Ints
from ..core.certificate import Node, Refusal
from ..core.tolerances import LEAST, MOST, ROUNDING
from .instance import Instance


class Region(NamedTuple):
    """The schedules that start with `slots` slots, after which `demand` is left."""

    slots: int
    demand: Floats
    listed: tuple[Bools, Floats, Floats] | None = None
    """The only groups whose links may share the other slots, with their least and most airtimes."""


class Verifier:
    sign = 1.0

    def __init__(self, instance: Instance) -> None:
        links, self._integer = np.flatnonzero(instance.demand_slots), instance.integer
        self._demand, gain = instance.demand_slots[links], instance.gain[np.ix_(links, links)]
        own, noise_w, sinr = gain.diagonal(), instance.noise_w[links], instance.sinr[links] * LEAST
        with np.errstate(all="ignore"):
            limit_w = instance.max_power_w[links] * MOST
            self._reachable = (own * limit_w / noise_w >= sinr).all()
            self._limit_w, sinr = limit_w * (1 + ROUNDING), sinr * (1 - ROUNDING)
            self._need_w, self._coupling = noise_w / own * sinr, gain / own[:, None] * sinr[:, None]
        np.fill_diagonal(self._coupling, 0.0)
        ends = links[:, None] if instance.nodes is None else instance.nodes[links]
        self._share_node = (ends[:, None, :, None] == ends[None, :, None, :]).any(axis=(2, 3))

    def root(self) -> Region:
        return Region(0, np.ceil(self._demand * LEAST) if self._integer else self._demand)

    def bound(self, region: Region, leaf: Node) -> float:
        weight = leaf.prices("weight", self._demand.size) * (region.demand > 0)
        if not self._reachable:
            return math.inf
        worth = float(region.demand @ weight)
        if region.listed is None:
            return self._length(region.slots, worth / self._theta(weight))
        groups, least, most = region.listed
        if (least > most).any() or (most @ groups < region.demand).any():
            return math.inf
        # The weights are now prices on the demands, and each airtime goes to an end of its range.
        airtime = np.where(groups @ weight > 1, most, least)
        lost = float(airtime @ (groups @ weight))
        return self._length(region.slots + airtime.sum(), worth, lost)

    def split(self, region: Region, branch: Node) -> tuple[list[Region], float]:
        kind, (slots, demand, listed) = branch.choice("branch", "slot", "list", "airtime"), region
        if not self._integer or (kind == "airtime") != (listed is not None):
            raise Refusal(f"a branch on {kind} does not fit here")
        if listed is not None:  # A listed group has more than so many slots, or not.
            groups, least, most = listed[0], listed[1].copy(), listed[2].copy()
            group, cut = branch.index("group", len(groups)), branch.index("slots", 2**53)
            least[group], most[group] = max(least[group], cut + 1), min(most[group], cut)
            ranges = (groups, least, listed[2]), (groups, listed[1], most)
            return [Region(slots, demand, each) for each in ranges], math.inf

        groups, lightest = branch.sets("groups", demand.size), float(branch.numbers("threshold"))
        weight, bonus = branch.prices("weight", demand.size) * (demand > 0), np.zeros(demand.size)
        if kind == "list":  # Every slot's links are in one of the groups, or some slot's are not.
            most = (groups * demand).max(axis=1, initial=0.0)
            parts = [Region(slots, demand, (groups, 0 * most, most))]
        elif (
            demand[link := branch.index("link", demand.size)] > 0
        ):  # The same, of this link's first.
            parts = [Region(slots + 1, np.maximum(demand - group, 0.0)) for group in groups]
            bonus[link] = weight.sum() + 1 - min(lightest, 0.0)  # No group without it competes.
        else:
            raise Refusal("the link has no demand left")
        extra = bonus.sum()
        other = self._heaviest(weight + bonus, np.flatnonzero(demand), lightest + extra, groups)
        theta = self._theta(weight)
        return parts, self._length(slots + 1, (demand @ weight + extra) / theta, other / theta)

    def _length(self, slots: float, gained: float, lost: float = 0.0) -> float:
        length = float(slots + gained - lost - ROUNDING / 2 * (slots + gained + abs(lost)))
        return float(np.maximum(np.ceil(length) if self._integer else length, 0.0))

    def _theta(self, weight: Floats) -> float:
        """At least 1. Certificates scale their weights to that, which cuts the search short."""
        return self._heaviest(weight, np.flatnonzero(weight), 1.0, np.zeros((0, weight.size), bool))

    def _heaviest(self, weight: Floats, links: Ints, best: float, known: Bools) -> float:
        """The greatest of `best` and the weights of the feasible groups in none of the `known`."""
        limit_w = self._limit_w

        def grow(group: Ints, links: Ints, need_w: Floats, coupling: Floats, known: Bools) -> None:
            """Rows are the group, whose own powers are eliminated, then the links that may join."""
            nonlocal best
            size, own = group.size, weight[group].sum()
            best = best if len(known) else max(best, own)
            pivot = 1 - coupling[size:].diagonal()
            power_w, echo = need_w[size:] / pivot, coupling[size:] / pivot[:, None]
            harms = need_w[:size, None] + coupling[:size] * power_w > limit_w[group, None]
            fit = np.flatnonzero(~((pivot <= 0) | (power_w > limit_w[links]) | harms.any(axis=0)))
            if own + weight[links[fit]].sum() <= best or known[:, links[fit]].all(axis=1).any():
                return
            both, fitting = echo[fit][:, fit], links[fit]
            room_w = limit_w[fitting, None] * (1 - both * both.T)
            clash = power_w[fit, None] + both * power_w[fit] > room_w
            clash |= clash.T | self._share_node[fitting][:, fitting]

            order, most = _ranked(clash, weight[fitting].tolist())
            for place in reversed(range(fit.size)):
                if own + most[place] <= best:
                    return
                new, rest = (
                    fit[order[place]],
                    fit[order[:place][~clash[order[place], order[:place]]]],
                )
                rows = np.concatenate([np.arange(size), [size + new], size + rest])
                caused = coupling[rows, new]
                grow(
                    np.append(group, links[new]),
                    links[rest],
                    need_w[rows] + caused * power_w[new],
                    coupling[rows][:, rest] + caused[:, None] * echo[new, rest],
                    known[known[:, links[new]]],
                )

        links = links[weight[links].argsort(kind="stable")]
        grow(links[:0], links, self._need_w[links], self._coupling[np.ix_(links, links)], known)
        return float(best)


def _ranked(clash: Bools, weight: list[float]) -> tuple[Ints, list[float]]:
    """An order of the links, and for each the most that a group of it and earlier ones can weigh.

    Links that clash pairwise add only one weight to a group. So such sets are peeled off in turn.
    """
    rivals = [int.from_bytes(row.tobytes(), "little") for row in np.packbits(clash, 1, "little")]
    left, order, most, total = (1 << len(weight)) - 1, [], [], 0.0
    while free := left:
        members = []
        while free:
            members.append(link := (free & -free).bit_length() - 1)
            free &= rivals[link] & ~(1 << link)
        total += (peeled := min(weight[link] for link in members))
        for link in members:
            weight[link] -= peeled
            if weight[link] <= 0:
                left ^= 1 << link
                order.append(link)
                most.append(total)
    return np.array(order, np.int64), most
