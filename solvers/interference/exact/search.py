"""One pass of depth-first search, which shows that no levels are worth more than a target.

A node gives one more link a level: off, on, or the apex between them. Where levels with apexes are
worth too much although the real ones are not, the search goes back to the most flattering apex,
drops what lay below it, and puts a real level and two closer apexes in its place.

Invariant: for any real levels of the free links, some child is worth at least as much as any level
of the link that is branched on. So the leaves' bounds hold for all real levels.
"""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ...engines.kernel import kernel, monotonic_s
from .levels import Level, apex, middle, signal_of
from .local_search import tuned
from .network import Network, value_at
from .relaxation import MOST_ROUNDS, Node, relax

_LATER_INTERFERENCE = 1.5
"""An apex is placed for this many times what its link hears so far."""
_SATURATION = 0.3


class Goal(NamedTuple):
    """A node is closed at the target, or within either gap of the best value."""

    target: float
    ratio: float
    margin: float
    most_nodes: int
    seconds: float


class Record(NamedTuple):
    """The tree, each node before its descendants. A pass that overfills it is not recorded."""

    nodes: Floats
    """Rows of depth, link, low, at, high, and for a leaf its bound and the end of its points."""
    points: np.ndarray


class Pass(NamedTuple):
    bound: float
    """Infinite unless it has finished."""
    nodes: int
    recorded: int


@kernel
def search(network: Network, best: Floats, goal: Goal, one_is_full: bool, record: Record) -> Pass:
    """`best` holds the best levels, before and after.

    With `one_is_full` the root's children each put one link at the level 1. Some optimum has such a
    link, since raising all levels by one factor raises every SINR.
    """
    links, deadline_s = best.size, monotonic_s() + goal.seconds
    heard, start = np.ones((links + 1, links)), np.full((links + 1, links), 0.5)
    path, levels = np.zeros(links + 1, np.int64), [Level(0.0, 0.0, 0.0)] * (links + 1)
    signal, rate, is_free = np.empty(links), np.empty(links), np.empty(links, np.bool_)
    points, marks = np.empty((MOST_ROUNDS, links), np.int16), np.zeros((links + 1, 2), np.int64)
    value, bound, nodes, rows, numbers = value_at(network, best), 0.0, 0, 0, 0

    waiting = [(0, 0, Level(0.0, 0.0, 0.0))]
    while waiting:
        nodes += 1
        if nodes > goal.most_nodes or monotonic_s() > deadline_s:
            return Pass(math.inf, nodes - 1, 0)
        depth, link, level = waiting.pop()
        path[depth], levels[depth], marks[depth, 0], marks[depth, 1] = link, level, rows, numbers
        for victim in range(links if depth else 0):
            heard[depth, victim] = heard[depth - 1, victim] + level.at * network.inr[link, victim]
            start[depth, victim] = start[depth - 1, victim]
        chosen = path[1 : depth + 1]
        worth = _fill(network, chosen, levels, heard[depth], signal, rate, is_free)
        if worth > value:
            value = _try_real_levels(network, chosen, levels, best, value, deadline_s)
        cutoff = max(goal.target, value * goal.ratio, value + goal.margin)

        if worth > cutoff:
            back = _most_flattering(network, chosen, levels, heard[depth], rate, worth - cutoff)
            while waiting and waiting[-1][0] > back:
                waiting.pop()
            link, level, rows, numbers = path[back], levels[back], marks[back, 0], marks[back, 1]
            cut = middle(level, network.snr[link] / heard[depth, link])
            sinr = network.snr[link] / heard[back, link] / _LATER_INTERFERENCE
            waiting.append((back, link, apex(level.low, cut, sinr)))
            waiting.append((back, link, apex(cut, level.high, sinr)))
            waiting.append((back, link, Level(cut, cut, cut)))
            continue

        node = Node(np.flatnonzero(is_free), signal, heard[depth], rate)
        own, rounds = relax(network, node, start[depth], cutoff, points)
        is_leaf = own <= cutoff or not node.free.size
        end = numbers + is_leaf * rounds * node.free.size
        if rows < len(record.nodes) and end <= record.points.size:
            record.points[numbers:end] = points[: is_leaf * rounds, : node.free.size].ravel()
            row = record.nodes[rows]
            row[0], row[1], row[2], row[3], row[4] = depth, link, level.low, level.at, level.high
            row[5], row[6] = own if is_leaf else math.nan, end
        rows, numbers = rows + 1, end
        if is_leaf:
            bound = max(bound, own)
        elif one_is_full and not depth:
            for link in np.argsort(rate):
                waiting.append((1, link, Level(1.0, 1.0, 1.0)))
        else:
            link = _most_telling(network, node)
            waiting.append((depth + 1, link, Level(0.0, 0.0, 0.0)))
            if not network.on_off:
                sinr = network.snr[link] / heard[depth, link] / _LATER_INTERFERENCE
                waiting.append((depth + 1, link, apex(0.0, 1.0, sinr)))
            waiting.append((depth + 1, link, Level(1.0, 1.0, 1.0)))
    return Pass(bound, nodes, rows * (rows <= len(record.nodes) and numbers <= record.points.size))


@kernel
def _fill(
    network: Network,
    chosen: Ints,
    levels: list[Level],
    heard: Floats,
    signal: Floats,
    rate: Floats,
    is_free: Bools,
) -> float:
    """Fill the last three. Returns what the chosen links are worth if all others stay off."""
    signal[:], is_free[:] = network.snr, True
    for depth, link in enumerate(chosen):
        signal[link] *= signal_of(levels[depth + 1], float(network.snr[link] / heard[link]))
        is_free[link] = False
    worth = 0.0
    for link in range(signal.size):
        rate[link] = (
            network.weight[link] * math.log1p(signal[link] / heard[link]) if signal[link] else 0.0
        )
        worth += 0.0 if is_free[link] else rate[link]
    return worth


@kernel
def _try_real_levels(
    network: Network,
    chosen: Ints,
    levels: list[Level],
    best: Floats,
    value: float,
    deadline_s: float,
) -> float:
    real = np.zeros(best.size)
    for depth, link in enumerate(chosen):
        real[link] = levels[depth + 1].at
    if value_at(network, real) <= value:
        return value
    best[:] = real if network.on_off else tuned(network, real, deadline_s - monotonic_s())
    return value_at(network, best)


@kernel
def _most_flattering(
    network: Network, chosen: Ints, levels: list[Level], heard: Floats, rate: Floats, excess: float
) -> int:
    """The depth of the last apex that adds much to the worth. The last costs least to redo."""
    added = np.zeros(chosen.size + 1)
    for depth, link in enumerate(chosen):
        real = network.weight[link] * math.log1p(
            network.snr[link] * levels[depth + 1].at / heard[link]
        )
        added[depth + 1] = rate[link] - real
    return np.flatnonzero(added >= min(added.max() / 2, 2 * excess))[-1]


@kernel
def _most_telling(network: Network, node: Node) -> int:
    """The free link whose level matters most, to itself and to the others."""
    stake = network.weight * node.signal / (node.signal + node.heard)
    best, most = node.free[0], 0.0
    for link in node.free:
        harm = 0.0
        for victim in range(stake.size):
            added = network.inr[link, victim]
            harm += stake[victim] * added / (node.heard[victim] + _SATURATION * added)
        score = node.rate[link] * (harm + _SATURATION * node.rate[link])
        if score > most:
            best, most = link, score
    return best
