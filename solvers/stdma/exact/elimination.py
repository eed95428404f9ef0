"""Kernels that keep I − coupling factorised along a depth-first search over groups.

Choosing a link eliminates it. What remains, the Schur complement, is a network of the same kind
among the candidates, in which the chosen links answer every watt with more power of their own.
So conflicts between pairs of candidates multiply with depth, and the bounds tighten.
"""

from typing import NamedTuple

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...engines.kernel import kernel
from ..network import Network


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


def new_factors(network: Network) -> Factors:
    size = network.floor_w.size
    pivot, need_w, inward, outward, rise = np.empty((5, size + 1, size))
    pivot[0], need_w[0] = 1.0, network.floor_w
    return Factors(np.empty(size, np.int64), pivot, need_w, inward, outward, rise, np.empty(size))


@kernel
def choose_link(
    network: Network, factors: Factors, depth: int, chosen: int, candidates: Ints, kept: Ints
) -> int:
    """Make `chosen` the member at `depth`. Copies and counts the candidates that still fit."""
    coupling, _, limit_w, conflict, pairwise = network
    member, pivot, need_w, inward, outward, rise, spare_w = factors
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
        heard, caused = coupling[link, chosen], coupling[chosen, link]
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
    network: Network, factors: Factors, depth: int, candidates: Ints, clash: Bools
) -> None:
    """Mark, by position, the pairs of candidates that cannot both join the newest group."""
    coupling, _, limit_w, conflict, pairwise = network
    _, pivot, need_w, inward, outward, rise, spare_w = factors
    for first in range(candidates.size):
        i = candidates[first]
        for second in range(first):
            j = candidates[second]
            fits = not conflict[i, j]
            if fits and depth and not pairwise:
                j_to_i, i_to_j = coupling[i, j], coupling[j, i]
                for k in range(depth):
                    j_to_i += inward[i, k] * outward[j, k]
                    i_to_j += inward[j, k] * outward[i, k]
                # Cramer's rule, with both powers left multiplied by the determinant.
                determinant = pivot[depth, i] * pivot[depth, j] - j_to_i * i_to_j
                i_w = need_w[depth, i] * pivot[depth, j] + j_to_i * need_w[depth, j]
                j_w = need_w[depth, j] * pivot[depth, i] + i_to_j * need_w[depth, i]
                fits = (i_w <= limit_w[i] * determinant) & (j_w <= limit_w[j] * determinant)
                for k in range(depth):
                    fits &= rise[i, k] * i_w + rise[j, k] * j_w <= spare_w[k] * determinant
            clash[first, second] = clash[second, first] = not fits
