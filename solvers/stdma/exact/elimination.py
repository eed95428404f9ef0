"""Kernels that keep I − coupling factorised along a depth-first search over groups.

Choosing a link eliminates it. What remains, the Schur complement, is a network of the same kind
among the candidates, in which the chosen links answer every watt with more power of their own.
So conflicts between pairs of candidates multiply with depth, and the bounds tighten.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....channel.arrays import Floats, Ints
from ...engines.kernel import kernel
from ..network import Network

Bits = NDArray[np.uint64]
"""Sets of positions, 64 to a word."""

ONE = np.uint64(1)


class Factors(NamedTuple):
    """The elimination of `member[:depth]`, for every depth up to the present one."""

    member: Ints
    pivot: Floats
    """depth × link: the diagonal of the complement."""
    need_w: Floats
    """depth × link: the floor of the complement."""
    inward: Floats
    """link × depth: the coupling from that member to the link, when it was chosen."""
    outward: Floats
    """link × depth: the coupling from the link to that member, over the member's pivot."""
    rise: Floats
    """link × depth: the watts that each member now needs for each watt of the link."""
    spare_w: Floats
    """What each member now has left below its limit."""
    transposed: Floats
    """The network's coupling, so that a link's column can be read along a row."""
    listed: Ints
    """Room for some positions."""


def new_factors(network: Network) -> Factors:
    size = network.floor_w.size
    pivot, need_w, inward, outward, rise = np.empty((5, size + 1, size))
    pivot[0], need_w[0] = 1.0, network.floor_w
    (member, listed), transposed = np.empty((2, size), np.int64), network.coupling.T.copy()
    return Factors(member, pivot, need_w, inward, outward, rise, np.empty(size), transposed, listed)


@kernel
def choose_link(
    network: Network, factors: Factors, depth: int, chosen: int, candidates: Ints, kept: Ints
) -> int:
    """Make `chosen` the member at `depth`. Copies and counts the candidates that still fit."""
    coupling, _, limit_w, conflict, pairwise = network
    member, pivot, need_w, inward, outward, rise, spare_w, transposed, _ = factors
    member[depth] = chosen
    count = 0
    for link in candidates:
        kept[count] = link
        count += not conflict[chosen, link]
    if pairwise:
        return count

    for k in range(depth, -1, -1):
        power_w = need_w[k, member[k]] / pivot[k, member[k]]
        for later in range(k + 1, depth + 1):
            power_w += outward[member[later], k] * spare_w[later]
        spare_w[k] = power_w
    chosen_w = spare_w[depth]
    for k in range(depth + 1):
        spare_w[k] = max(limit_w[member[k]] - spare_w[k], 0.0)

    compatible, count = count, 0
    for position in range(compatible):
        link = kept[position]
        heard, caused = transposed[chosen, link], coupling[chosen, link]
        for k in range(depth):
            heard += inward[link, k] * outward[chosen, k]
            caused += inward[chosen, k] * outward[link, k]
        caused /= pivot[depth, chosen]
        inward[link, depth], outward[link, depth] = heard, caused
        pivot[depth + 1, link] = pivot[depth, link] - heard * caused
        need_w[depth + 1, link] = need_w[depth, link] + heard * chosen_w
        own_w = need_w[depth + 1, link] / pivot[depth + 1, link]
        fits = pivot[depth + 1, link] > 0 and own_w <= limit_w[link]
        k = depth
        while fits and k >= 0:
            total = outward[link, k]
            for later in range(k + 1, depth + 1):
                total += outward[member[later], k] * rise[link, later]
            rise[link, k] = total
            fits = total * own_w <= spare_w[k]
            k -= 1
        kept[count] = link
        count += fits
    return count


@kernel
def find_clashes(
    network: Network, factors: Factors, depth: int, candidates: Ints, clash: Bits
) -> None:
    """For each position, the later candidates that cannot join the newest group together with it.

    The bits of earlier positions are left set. This is the hottest loop of a proof, so it has no
    branch that depends on a pair, and its indices are unsigned.
    """
    coupling, _, limit_w, conflict, pairwise = network
    _, pivot, need_w, inward, outward, rise, spare_w, transposed, listed = factors
    size, level = np.uint64(candidates.size), np.uint64(depth)
    for first in range(size):
        i, count = np.uint64(candidates[first]), np.uint64(0)
        for word in range((candidates.size + 63) >> 6):
            clash[first, word] = ~np.uint64(0)
        for second in range(first + ONE, size):
            listed[count] = second
            count += np.uint64(not conflict[i, np.uint64(candidates[second])])
        for place in range(count):
            second, fits = np.uint64(listed[place]), True
            if depth and not pairwise:
                j = np.uint64(candidates[second])
                j_to_i, i_to_j = coupling[i, j], transposed[i, j]
                for k in range(level):
                    j_to_i += inward[i, k] * outward[j, k]
                    i_to_j += inward[j, k] * outward[i, k]
                # Cramer's rule, with both powers left multiplied by the determinant.
                determinant = pivot[level, i] * pivot[level, j] - j_to_i * i_to_j
                i_w = need_w[level, i] * pivot[level, j] + j_to_i * need_w[level, j]
                j_w = need_w[level, j] * pivot[level, i] + i_to_j * need_w[level, i]
                fits = (i_w <= limit_w[i] * determinant) & (j_w <= limit_w[j] * determinant)
                for k in range(level):
                    fits &= rise[i, k] * i_w + rise[j, k] * j_w <= spare_w[k] * determinant
            clash[first, second >> np.uint64(6)] ^= np.uint64(fits) << (second & np.uint64(63))
