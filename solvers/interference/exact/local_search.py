"""Good levels, by switching links on and off, and then by tuning one level at a time."""

import math

import numpy as np

from ....channel.arrays import Floats, Ints
from ...engines.kernel import kernel, monotonic_s
from .network import Network, heard_at, value_at

_NOTICEABLE = 1e-11
"""A smaller relative gain may be a rounding error, and taking it could cycle."""
_MOST_SWEEPS = 100
_SMALLEST_SNR = 0.01
"""Below the level at which no receiver hears more, the value is as good as linear in it."""
_GRID_STEP, _FINEST_STEP = 1.0, 1e-6
"""Of the logarithm of a level."""


@kernel
def switched(network: Network, kicks: Ints, seconds: float) -> Floats:
    """Descents from each of the strongest links alone, and then from the best levels so far.

    For those, each row of `kicks` names the links that are first switched by force.
    """
    links, deadline_s = network.snr.size, monotonic_s() + seconds
    order = np.argsort(-network.weight * np.log1p(network.snr))
    best, value, starts = np.zeros(links), 0.0, min(links, len(kicks) // 2 + 1)
    for turn in range(starts + len(kicks)):
        level = np.zeros(links) if turn < starts else best.copy()
        held = np.zeros(links, np.bool_)
        if turn < starts:
            held[order[turn]] = True
        else:
            held[kicks[turn - starts]] = True
        level = np.where(held, 1.0 - level, level)
        _descend(network, level, order[~held[order]], deadline_s)
        _descend(network, level, order, deadline_s)
        found = value_at(network, level)
        if found > value:
            best, value = level, found
        if monotonic_s() > deadline_s:
            break
    return best


@kernel
def _descend(network: Network, level: Floats, links: Ints, deadline_s: float) -> None:
    """Switch these links one at a time, for as long as that gains."""
    heard, value = heard_at(network, level), value_at(network, level)
    for _ in range(_MOST_SWEEPS):
        before = value
        for link in links:
            other = 1.0 - float(level[link])
            found = _value_with(network, level, heard, link, other)
            if found > value * (1 + _NOTICEABLE):
                _move(network, level, heard, link, other)
                value = found
        if value == before or monotonic_s() > deadline_s:
            return


@kernel
def tuned(network: Network, start: Floats, seconds: float) -> Floats:
    """Coordinate ascent. A level is sought on a logarithmic grid, and then by halving the step."""
    level, deadline_s = start.copy(), monotonic_s() + seconds
    heard, value = heard_at(network, level), value_at(network, level)
    for _ in range(_MOST_SWEEPS):
        before = value
        for link in range(level.size):
            best, found = _best_level(network, level, heard, link)
            if found > value * (1 + _NOTICEABLE):
                _move(network, level, heard, link, best)
                value = found
            if monotonic_s() > deadline_s:
                break
        if value <= before * (1 + 100 * _NOTICEABLE):
            break
        heard = heard_at(network, level)
    return level if value_at(network, level) > value_at(network, start) else start.copy()


@kernel
def _best_level(network: Network, level: Floats, heard: Floats, link: int) -> tuple[float, float]:
    loudest = max(network.snr[link] / heard[link], network.inr[link].max())
    best, value = 0.0, _value_with(network, level, heard, link, 0.0)
    trial = 1.0
    while trial == 1.0 or trial * loudest > _SMALLEST_SNR:
        found = _value_with(network, level, heard, link, trial)
        if found > value:
            best, value = trial, found
        trial *= math.exp(-_GRID_STEP)
    step = _GRID_STEP / 2
    while best > 0 and step > (_FINEST_STEP if best < 1 else _GRID_STEP / 100):
        for trial in (best * math.exp(-step), min(best * math.exp(step), 1.0)):
            found = _value_with(network, level, heard, link, trial)
            if found > value:
                best, value = trial, found
        step /= 2
    return best, value


@kernel
def _value_with(network: Network, level: Floats, heard: Floats, link: int, new: float) -> float:
    snr, weight, change = network.snr, network.weight, new - level[link]
    value = weight[link] * math.log1p(snr[link] * new / heard[link])
    for victim in range(level.size):
        if level[victim] > 0 and victim != link:
            then = max(heard[victim] + change * network.inr[link, victim], 1.0)
            value += weight[victim] * math.log1p(snr[victim] * level[victim] / then)
    return value


@kernel
def _move(network: Network, level: Floats, heard: Floats, link: int, new: float) -> None:
    for victim in range(level.size):
        heard[victim] = max(heard[victim] + (new - level[link]) * network.inr[link, victim], 1.0)
    level[link] = new
