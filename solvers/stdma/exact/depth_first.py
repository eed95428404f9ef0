"""Kernels of the depth-first search for heavy groups.

A node takes about a microsecond, so the whole search lives in a kernel. Its state is kept outside,
which lets the caller stop it, look at the clock and go on.

Invariant, at each depth d of the stack:

- `member[:d]` is a feasible group, and its untried candidates are exactly the links that can join
  it and have not had their turn at this depth or above. Subsets of a feasible group are feasible,
  so a link that does not fit is never needed deeper down.
- No feasible set of the candidates up to a position adds more weight than `bound[d, position]`.

Candidates are tried from the end, each with those before it, so every group has one place in the
tree. A level is left early only if its bound cannot pass the threshold, or if all its remaining
groups lie inside one that has been visited. So no maximal group above the threshold is missed.
"""

from typing import NamedTuple

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...engines.kernel import kernel, monotonic_s
from ..network import Network
from .elimination import Factors, choose_link, find_clashes

_MANY_LINKS = 256
"""With more, a node takes long enough for a look at the clock."""


class Stack(NamedTuple):
    """One level for each depth."""

    candidates: Ints
    """depth × position: the links that can join the group. The untried ones come first."""
    size: Ints
    untried: Ints
    weight: Floats
    """Of the group."""
    bound: Floats
    """depth × position: the most that the candidates up to this position can add."""
    clash: Bools
    """Room for the clashes of one level."""


@kernel
def advance(
    network: Network,
    factors: Factors,
    stack: Stack,
    weights: Floats,
    depth: int,
    threshold: float,
    maximal: bool,
    max_nodes: int,
    time_limit_s: float,
    found: Bools,
) -> tuple[int, int]:
    """Search on from `depth`, and write groups that outweigh `threshold` to the cleared `found`.

    Those are all the maximal ones and, unless `maximal`, some of their subsets. Returns the depth,
    which is −1 at the end, and the number of groups written.
    """
    candidates, size, untried, weight, bound, clash = stack
    written, deadline_s = 0, monotonic_s() + time_limit_s
    while depth >= 0 and max_nodes > 0 and written < len(found):
        if size[depth] + depth > _MANY_LINKS and monotonic_s() > deadline_s:
            break
        position = untried[depth] - 1
        if position < 0 or weight[depth] + bound[depth, position] <= threshold:
            depth -= 1
            continue
        max_nodes -= 1
        untried[depth] = position
        here, below = candidates[depth], candidates[depth + 1]
        link = here[position]
        # Links that were tried before matter only for telling whether a group is maximal.
        listed = here[: size[depth] if maximal else position]
        kept = choose_link(network, factors, depth, link, listed, below)
        free = 0
        for earlier in range(position):
            free += free < kept and below[free] == here[earlier]
        depth += 1
        size[depth], untried[depth], weight[depth] = kept, free, weight[depth - 1] + weights[link]

        if free == 0:
            if kept == 0 and weight[depth] > threshold:
                for level in range(depth):
                    found[written, factors.member[level]] = True
                written += 1
            for level in range(depth):
                # All that this level had left fits together, so only subsets remain there.
                if level + 1 + untried[level] == depth:
                    untried[level] = 0
        elif network.pairwise and _has_bystander(network.conflict, below[:kept], free):
            untried[depth] = 0
        else:
            needed = threshold - weight[depth]
            bound_candidates(network, factors, depth, below[:free], weights, needed, bound, clash)
    return depth, written


@kernel
def bound_candidates(
    network: Network,
    factors: Factors,
    depth: int,
    candidates: Ints,
    weights: Floats,
    needed: float,
    bound: Floats,
    clash: Bools,
) -> None:
    """Reorder the candidates so that many of the first cannot add more than `needed`.

    A group has at most one link of a set that clashes pairwise. So each such set pays for the
    same amount of all its links' weights, and the amounts add up to a bound.
    """
    size, total = candidates.size, 0.0
    for position in range(size):
        total += weights[candidates[position]]
        bound[depth, position] = total
    if size == 1 or not 0 < needed < total:
        return

    find_clashes(network, factors, depth, candidates, clash)
    lists, unpaid = np.empty((3, size), np.int64), np.empty(size)
    links, owing, clique = lists[0], lists[1], lists[2]
    for position in range(size):
        links[position], owing[position] = candidates[position], position
        unpaid[position] = weights[candidates[position]]
    paid, total = 0, 0.0
    while paid < size:
        for k in range(size - paid):
            clique[k] = owing[k]
        taken, end, amount = 0, size - paid, np.inf
        while taken < end:
            newest = clique[taken]
            amount = min(amount, unpaid[newest])
            taken += 1
            listed, end = end, taken
            for k in range(taken, listed):
                clique[end] = clique[k]
                end += clash[newest, clique[k]]
        if total + amount > needed:
            break
        total += amount
        for k in range(taken):
            unpaid[clique[k]] -= amount
        end = 0
        for k in range(size - paid):
            if unpaid[owing[k]] > 0:
                owing[end] = owing[k]
                end += 1
            else:
                candidates[paid], bound[depth, paid] = links[owing[k]], total
                paid += 1
    for k in range(size - paid):
        total += unpaid[owing[k]]
        candidates[paid + k], bound[depth, paid + k] = links[owing[k]], total


@kernel
def _has_bystander(conflict: Bools, candidates: Ints, untried: int) -> bool:
    """Whether a link that was tried before fits with all untried ones: no group here is maximal."""
    for tried in range(untried, candidates.size):
        position = 0
        while position < untried and not conflict[candidates[tried], candidates[position]]:
            position += 1
        if position == untried:
            return True
    return False
