"""Exhaustive searches over the feasible groups of a network with weighted links."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...core.budget import Budget
from ..network import Network
from .depth_first import advance, bound_candidates, new_stack
from .elimination import new_factors

_NODES_PER_STEP = 2000
_PAIRS_PER_STEP = 10**8
"""A node may look at all pairs of links, so large networks take fewer nodes in a step."""
_GROUPS_PER_STEP = 256
_CLIQUE_STEPS = 12


class GroupSearch:
    """A search in short steps for the groups of `links` that outweigh `threshold`.

    It finds every such group to which none of `links` can be added, or those that hold the link
    `through`. Unless `maximal`, it saves time by not telling them from some of their subsets.
    Weights are not negative, and `threshold` may be raised between steps.
    """

    def __init__(
        self,
        network: Network,
        links: Ints,
        weights: Floats,
        threshold: float,
        *,
        maximal: bool = False,
        through: int | None = None,
    ) -> None:
        self.threshold = float(threshold)
        self._network, self._weights, self._maximal = network, weights, maximal
        self._factors = new_factors(network)
        self._depth = 0
        size = links.size
        self._nodes = min(_NODES_PER_STEP, 1 + _PAIRS_PER_STEP // (1 + size**2))
        self._stack = stack = new_stack(size)
        # The search starts from the end. With the heavy links gone, bounds soon fall.
        order = stack.candidates[0]
        order[:] = links[np.argsort(weights[links], kind="stable")]
        if through is None:
            bound_candidates(
                network, self._factors, 0, order, weights, self.threshold, stack.bound, stack.clash
            )
        else:
            order[:] = np.append(order[order != through], through)
            stack.bound[0] = np.where(order == through, np.inf, -np.inf)

    @property
    def finished(self) -> bool:
        return self._depth < 0

    def weights_fell(self) -> None:
        """Take note that some weights were lowered in place. The bounds held so far stay valid."""
        members = self._factors.member[: max(self._depth, 0)]
        self._stack.weight[1 : members.size + 1] = self._weights[members].cumsum()

    def step(self, time_limit_s: float = math.inf, most_groups: int = _GROUPS_PER_STEP) -> Bools:
        """The groups found in a few more milliseconds, group × link."""
        found = np.zeros((most_groups, self._weights.size), np.bool_)
        self._depth, count = advance(
            self._network,
            self._factors,
            self._stack,
            self._weights,
            self._depth,
            self.threshold,
            self._maximal,
            self._nodes,
            float(time_limit_s),
            found,
        )
        return found[:count]

    def steps(self, budget: Budget) -> Iterator[Bools]:
        """Steps until the search has finished or the time is up."""
        while not self.finished and (left_s := budget.remaining_s):
            yield self.step(left_s)


def heavy_clique(network: Network, weights: Floats, budget: Budget) -> Bools:
    """Links that conflict pairwise, from a short search. They form a group of the complement."""
    links, compatible = np.arange(weights.size), ~network.conflict
    np.fill_diagonal(compatible, True)
    complement, best = (
        network._replace(conflict=compatible, pairwise=True),
        links == weights.argmax(),
    )
    search = GroupSearch(complement, links, weights, weights.max())
    for cliques in islice(search.steps(budget), _CLIQUE_STEPS):
        if len(cliques):
            best = cliques[np.argmax(cliques @ weights)]
            search.threshold = float(best @ weights)
    return best
