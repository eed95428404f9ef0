"""Heavy groups near known ones: keep some members, and search exactly for the best of the rest.

Filling greedily misses tight packings, which can weigh 10% more than the master's groups.
"""

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...core.budget import Budget
from ...engines.kernel import kernel, monotonic_s
from ..network import Network
from .depth_first import Stack, advance, bound_candidates, new_stack
from .elimination import Factors, choose_link, new_factors
from .filling import Filling, fill_group, new_filling

_LEAST_WEIGHT = 1e-3
"""Lighter links are left out of the search, and only fill up what it finds."""
_IMPROVING = 1 + 1e-4
_LEFT_TIMES_SIZE, _LEFT_RANGE = 360, (25, 80)
"""How many candidates are left to the search: the larger the groups, the fewer."""
_NODES, _IMPROVEMENTS = 100, 4
_BLUR = 2.0
"""The spread of the log of a random factor on each member's coupling to the pivot."""
_SHARE_OF_PIVOTS_TAKEN = 0.25


class Regrouping:
    """The working memory for one network."""

    def __init__(self, network: Network, budget: Budget) -> None:
        self._network, self._budget = network, budget
        size = network.floor_w.size
        self._room = (new_factors(network), new_stack(size), new_filling(network))

    def improved(self, seeds: Bools, weights: Floats, wanted: Bools) -> Bools:
        """At most one group of `wanted` links for each seed, each of which outweighs 1.

        A seed is opened around a pivot, a link chosen at random, by keeping the farthest members.
        """
        rng, found = self._budget.rng, np.zeros_like(seeds)
        ranking = np.flatnonzero(wanted)[np.argsort(weights[wanted], kind="stable")]
        priced = ranking[weights[ranking] > _LEAST_WEIGHT]
        if not priced.size or not seeds.any():
            return found[:0]
        seed, member = np.nonzero(seeds)
        pivot, coupling = rng.choice(priced, len(seeds)), self._network.coupling
        with np.errstate(all="ignore"):
            nearness = coupling[pivot[seed], member] * coupling[member, pivot[seed]]
            nearness *= rng.lognormal(0.0, _BLUR, member.size)
        nearness[member == pivot[seed]] = np.inf
        # A pivot that is taken comes before all members, and ousts those in its way.
        taken = np.flatnonzero(rng.random(len(seeds)) < _SHARE_OF_PIVOTS_TAKEN)
        seed, member = np.append(seed, taken), np.append(member, pivot[taken])
        order = np.lexsort((np.append(nearness, -np.ones(taken.size)), seed))
        starts = np.searchsorted(seed[order], np.arange(len(seeds) + 1))
        left = int(np.clip(_LEFT_TIMES_SIZE * len(seeds) / member.size, *_LEFT_RANGE))
        lists = (starts, member[order], priced, ranking[::-1].copy())
        left_s = float(self._budget.remaining_s)
        return found[: _regroup(self._network, *self._room, weights, lists, left, left_s, found)]


@kernel
def _regroup(
    network: Network,
    factors: Factors,
    stack: Stack,
    filling: Filling,
    weights: Floats,
    lists: tuple[Ints, Ints, Ints, Ints],
    left: int,
    time_limit_s: float,
    found: Bools,
) -> int:
    """Take each seed's members in turn until `left` candidates remain, search, and fill up."""
    starts, members, priced, fillers = lists
    deadline_s, candidates, count = monotonic_s() + time_limit_s, stack.candidates, 0
    group, order = np.empty((1, weights.size), np.bool_), np.empty(2 * weights.size, np.int64)
    maximal, nodes = bool(np.bool_(0)), int(np.int64(_NODES))  # Literals would compile it again.
    for seed in range(len(found)):
        depth, size = int(np.int64(0)), priced.size
        for position in range(size):
            candidates[0, position] = priced[position]
        for link in members[starts[seed] : starts[seed + 1]]:
            if monotonic_s() > deadline_s:
                return count
            if size > left and link in candidates[depth, :size]:
                here, below = candidates[depth, :size], candidates[depth + 1]
                size, stack.untried[depth] = (
                    choose_link(network, factors, depth, link, here, below),
                    0,
                )
                stack.weight[depth + 1] = stack.weight[depth] + weights[link]
                depth += 1

        heaviest, taken, left_s = _IMPROVING, 0, deadline_s - monotonic_s()
        stack.size[depth] = stack.untried[depth] = size
        here, needed = candidates[depth, :size], heaviest - stack.weight[depth]
        bound_candidates(network, factors, depth, here, weights, needed, stack.bound, stack.clash)
        for _ in range(_IMPROVEMENTS):
            group.fill(False)
            depth, written = advance(
                network,
                factors,
                stack,
                weights,
                depth,
                heaviest,
                maximal,
                nodes,
                left_s,
                group,
            )
            if not written:
                break
            heaviest, taken = 0.0, 0
            for link in priced:
                order[taken] = link
                heaviest, taken = heaviest + group[0, link] * weights[link], taken + group[0, link]
        if taken:
            for position, link in enumerate(fillers):
                order[taken + position] = link
            for k in range(fill_group(network, order[: taken + fillers.size], filling, left_s)):
                found[count, filling.member[k]] = True
            count += 1
    return count
