"""Kernels that build one group link by link, and find its powers."""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...engines.kernel import kernel, monotonic_s
from ..network import Network

LARGE_GROUP = 64
"""Work on a group grows with the cube of its links. Past so many, kernels look at the clock."""


class Filling(NamedTuple):
    """Room for a growing group. All arrays are indexed by position in the group."""

    member: Ints
    power_w: Floats
    inverse: Floats
    """Of I − coupling among the members."""
    caused: Floats
    """The coupling from a newcomer to each member."""
    rise: Floats
    """The watts that each member needs for each watt of a newcomer."""


def new_filling(network: Network) -> Filling:
    size = network.floor_w.size
    power_w, caused, rise = np.empty((3, size))
    return Filling(np.empty(size, np.int64), power_w, np.empty((size, size)), caused, rise)


def filled(network: Network, order: Ints, time_limit_s: float = math.inf) -> Ints:
    """The links that `fill_group` takes."""
    filling = new_filling(network)
    return filling.member[: fill_group(network, order, filling, float(time_limit_s))]


@kernel
def fill_group(network: Network, order: Ints, filling: Filling, time_limit_s: float) -> int:
    """Take each link of `order` that keeps the group feasible. Returns the group's size.

    The spectral radius stays below 1 exactly if the newcomer's pivot in I − coupling is positive,
    so bordering the inverse does the paper's eigenvalue test in O(size²). A large group is left as
    it is when the time runs out.
    """
    coupling, floor_w, limit_w, conflict, pairwise = network
    member, power_w, inverse, caused, rise = filling
    size, deadline_s = 0, np.inf
    for link in order:
        if size >= LARGE_GROUP:
            deadline_s = min(deadline_s, monotonic_s() + time_limit_s)
            if monotonic_s() >= deadline_s:
                break
        fits = True
        for k in range(size):
            if conflict[link, member[k]]:
                fits = False
                break
        if fits and not pairwise:
            need_w = floor_w[link]
            for k in range(size):
                need_w += coupling[link, member[k]] * power_w[k]
            if need_w > limit_w[link]:
                continue
            for k in range(size):
                caused[k] = coupling[member[k], link]
            pivot = 1.0
            for k in range(size):
                total = 0.0
                for other in range(size):
                    total += inverse[k, other] * caused[other]
                rise[k] = total
                pivot -= coupling[link, member[k]] * total
                if power_w[k] + total * need_w > limit_w[member[k]]:
                    fits = False  # Even before the members' answer raises the newcomer's power.
                    break
            own_w = need_w / pivot
            fits &= pivot > 0 and own_w <= limit_w[link]
            for k in range(size):
                fits = fits and power_w[k] + rise[k] * own_w <= limit_w[member[k]]
            if not fits:
                continue

            for column in range(size):
                inverse[size, column] = 0.0
            for k in range(size):
                share = coupling[link, member[k]] / pivot
                for column in range(size):
                    inverse[size, column] += share * inverse[k, column]
            for k in range(size):
                for column in range(size):
                    inverse[k, column] += rise[k] * inverse[size, column]
                inverse[k, size] = rise[k] / pivot
                power_w[k] += rise[k] * own_w
            inverse[size, size], power_w[size] = 1 / pivot, own_w
        if fits:
            member[size] = link
            size += 1
    return size


@kernel
def least_powers(network: Network, group: Bools, factor: float, time_limit_s: float) -> Floats:
    """The powers for `factor` times the SINRs, limits aside; none if no powers reach those.

    Elimination without pivoting is accurate here in every component, however the powers differ
    in size. A large group also has none if the time runs out.
    """
    member = np.empty(group.size, np.int64)
    size = 0
    for link in range(group.size):
        member[size] = link
        size += group[link]
    coupling, power_w = np.empty((size, size)), np.empty(size)
    for row in range(size):
        power_w[row] = factor * network.floor_w[member[row]]
        for column in range(size):
            coupling[row, column] = factor * network.coupling[member[row], member[column]]

    deadline_s = monotonic_s() + time_limit_s
    for k in range(size):
        if not coupling[k, k] < 1 or (k >= LARGE_GROUP and monotonic_s() > deadline_s):
            return power_w[:0]
        for row in range(k + 1, size):
            share = coupling[row, k] / (1 - coupling[k, k])
            if share != 0:
                power_w[row] += share * power_w[k]
                target, source = coupling[row, k + 1 :], coupling[k, k + 1 :]
                for column in range(target.size):
                    target[column] += share * source[column]
    for k in range(size - 1, -1, -1):
        for column in range(k + 1, size):
            power_w[k] += coupling[k, column] * power_w[column]
        power_w[k] /= 1 - coupling[k, k]
    return power_w
