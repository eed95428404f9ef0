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
from ...engines.kernel import kernel, monotonic_s, trailing_zeros
from ..network import Network
from .elimination import ONE, Bits, Factors, choose_link, find_clashes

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
    clash: Bits
    """Room for the clashes of one level, and for two more sets."""


def new_stack(size: int) -> Stack:
    """For a search among so many links, all of them untried."""
    return Stack(
        candidates=np.empty((size + 1, size), np.int64),
        size=np.full(size + 1, size),
        untried=np.full(size + 1, size),
        weight=np.zeros(size + 1),
        bound=np.empty((size + 1, size)),
        clash=np.empty((size + 2, (size + 63) // 64), np.uint64),
    )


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
    clash: Bits,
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
    words, unpaid = (size + 63) >> 6, bound[depth + 1]
    links, clique, owing, open_bits = candidates.copy(), factors.listed, clash[-1], clash[-2]
    for word in range(words):
        owing[word] = 0
    for position in range(size):
        unpaid[position] = weights[candidates[position]]
        owing[position >> 6] |= ONE << np.uint64(position & 63)
    paid, total = 0, 0.0
    while paid < size:
        for word in range(words):
            open_bits[word] = owing[word]
        taken, amount = 0, np.inf
        for word in range(words):
            bits = open_bits[word]
            while bits:
                newest = clique[taken] = 64 * word + trailing_zeros(bits)
                taken, amount = taken + 1, min(amount, unpaid[newest])
                bits &= (bits - ONE) & clash[newest, word]
                for later in range(word + 1, words):
                    open_bits[later] &= clash[newest, later]
        if total + amount > needed:
            break
        total += amount
        for k in range(taken):
            position = clique[k]
            unpaid[position] -= amount
            if not unpaid[position] > 0:
                candidates[paid], bound[depth, paid] = links[position], total
                owing[position >> 6] ^= ONE << np.uint64(position & 63)
                paid += 1
    for position in range(size):
        if owing[position >> 6] >> np.uint64(position & 63) & ONE:
            total += unpaid[position]
            candidates[paid], bound[depth, paid] = links[position], total
            paid += 1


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
