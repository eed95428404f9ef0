"""Kernels that find improving groups near the master's basis, and hand groups to the master."""

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...engines.kernel import kernel, monotonic_s
from ...engines.simplex import Simplex, add_column
from ..network import Network
from .filling import Filling, fill_group

_HASH_FACTOR = 1_000_003


@kernel
def improve_groups(
    network: Network,
    filling: Filling,
    duals: Floats,
    ranking: Ints,
    seeds: Bools,
    tries: int,
    threshold: float,
    time_limit_s: float,
    found: Bools,
) -> int:
    """Write distinct maximal groups that outweigh `threshold` to the cleared `found`; count them.

    Each seed gives at most one: the best of itself and of `tries` neighbours. A neighbour puts
    a promising outsider first, keeps the members that still fit, and fills up along `ranking`,
    which lists the links by falling dual.
    """
    deadline_s = monotonic_s() + time_limit_s
    conflict, member, links = network.conflict, filling.member, duals.size
    priced = 0
    while priced < links and duals[ranking[priced]] > 0:
        priced += 1
    order, best = np.empty(2 * links + 1, np.int64), np.empty(2 * links, np.int64)
    gain, hashes = np.empty(links), np.empty(len(seeds), np.int64)
    count = 0
    for seed in range(len(seeds)):
        end, left_s = 1, (deadline_s - monotonic_s()) / (tries + 2)
        for link in range(links):
            gain[link] = duals[link]
        for link in ranking[:priced]:
            if seeds[seed, link]:
                order[end] = link
                end += 1
                for other in range(links):
                    gain[other] -= conflict[link, other] * duals[link]
                gain[link] = -np.inf
        for rank in range(priced):
            order[end + rank] = ranking[rank]

        heaviest, size = threshold, 0
        for attempt in range(tries + 1):
            outsider = order[1]
            if attempt:
                for link in ranking[:priced]:
                    outsider = link if gain[link] > gain[outsider] else outsider
                gain[outsider] = -np.inf
            order[0] = outsider
            taken, weight = fill_group(network, order[: end + priced], filling, left_s), 0.0
            for k in range(taken):
                weight += duals[member[k]]
            if weight > heaviest:
                heaviest, size = weight, taken
                for k in range(taken):
                    best[k] = member[k]
        if size == 0:
            continue

        for rank in range(priced, links):
            best[size + rank - priced] = ranking[rank]
        for k in range(fill_group(network, best[: size + links - priced], filling, left_s)):
            found[count, member[k]] = True
        hashes[count] = 0
        for link in range(links):
            hashes[count] = hashes[count] * _HASH_FACTOR + found[count, link]
        twin = 0
        while hashes[twin] != hashes[count]:
            twin += 1
        if twin == count:
            count += 1
        else:
            for link in range(links):
                found[count, link] = False
    return count


@kernel
def add_groups(simplex: Simplex, groups: Bools) -> None:
    """Add a column of cost 1 for each group. The caller has made room."""
    rows, ones = np.empty(groups.shape[1], np.int64), np.empty(groups.shape[1])
    for group in range(len(groups)):
        size = 0
        for link in range(rows.size):
            rows[size], ones[link] = link, 1.0
            size += groups[group, link]
        add_column(simplex, 1.0, rows[:size], ones[:size])
