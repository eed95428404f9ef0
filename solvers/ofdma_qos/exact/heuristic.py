"""Good allocations: prices from an auction, rounded, and improved by matching."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.optimize import linear_sum_assignment

from ....channel.arrays import Floats, Ints
from ...core.progress import Progress
from ...core.tolerances import ROUNDING
from .auction import bid
from .choices import IDLE, Scope
from .model import Model
from .rounding import deal_subchannels, load_subchannels

_FIRST_STEP, _LAST_STEP = 0.7, 0.01
_CHOICES_BETWEEN_CLOCK_READINGS = 500_000
_WORK_OF_A_LIMIT = 10
_MAX_MATCHINGS = 8
_MAX_MATCHED_SUBCHANNELS = 1500
"""A matching cannot be interrupted, and its time grows with the cube of this."""
_GREEDY_ROUNDS = 60
_GREEDY_STRIDE = 4
_BIDDING_FRONT_SIZE, _LOADING_FRONT_SIZE = 2, 16


def auction(
    model: Model, prices: Floats, rounds: int, stride: int, progress: Progress
) -> Iterator[Ints]:
    """Set and move `prices` in falling steps. Yields the bids of up to `stride` rounds."""
    lower = model.alone.bound
    prices[:-1] = lower / model.instance.subchannels
    prices[-1] = lower if model.menu.total_power_w < math.inf else 0.0
    steps = _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** (np.arange(rounds) / rounds)
    work = model.menu.cost.size * (1 if model.instance.user_power_w is None else _WORK_OF_A_LIMIT)
    stride = max(1, min(stride, _CHOICES_BETWEEN_CLOCK_READINGS // work))
    for first in range(0, rounds, stride):
        if progress.done:
            return
        some = steps[first : first + stride]
        loadings = np.empty((some.size, *model.instance.gain_to_noise.shape), np.int64)
        bid(
            model.menu, model.whole._replace(front_size=_BIDDING_FRONT_SIZE), prices, some, loadings
        )
        progress.count("iterations", some.size)
        yield loadings


def search(model: Model, progress: Progress) -> tuple[Ints | None, Floats]:
    """The best allocation that rounding finds in the course of an auction, and the last prices."""
    best, prices = None, np.zeros(model.instance.subchannels + 1)
    for _ in auction(model, prices, _GREEDY_ROUNDS, _GREEDY_STRIDE, progress):
        before, nobody = progress.value, np.full(model.instance.subchannels, IDLE)
        allocation = round_prices(model, model.whole, prices, nobody, progress)
        if progress.value < before:
            best = allocation
    return best, prices


def round_prices(
    model: Model, scope: Scope, prices: Floats, owner: Ints, progress: Progress
) -> Ints:
    """Complete the owners, then choose modes and subchannels by turns while that helps.

    Offers the allocations on its way and returns the best, which may be infeasible.
    """
    menu, whole = model.menu, model.whole._replace(front_size=_LOADING_FRONT_SIZE)
    scope = whole._replace(choices=scope.choices, start=scope.start)
    deal_subchannels(menu, scope, prices, model.turns, model.fewest_subchannels, owner)
    best, power_price = load_subchannels(menu, whole, prices[-1], model.turns, owner)
    cost = model.offer(best, progress)
    for _ in range(_MAX_MATCHINGS):
        if progress.done or (matched := _match(model, best, power_price)) is None:
            break
        trial, power_price = load_subchannels(menu, whole, power_price, model.turns, matched)
        trial_cost = model.offer(trial, progress)
        if cost < math.inf and trial_cost >= cost * (1 - ROUNDING):
            break
        best, cost = trial, trial_cost
    return best


def _match(model: Model, allocation: Ints, power_price: float) -> Ints | None:
    """The owners if all keep their modes, but move to the subchannels that suit them best."""
    choices = allocation[allocation != IDLE]
    if choices.size > _MAX_MATCHED_SUBCHANNELS:
        return None
    user, mode = model.menu.user[choices], model.menu.mode[choices]
    with np.errstate(all="ignore"):
        power_weight = power_price / model.menu.total_power_w
        at_unit_gain = model.modes.cost[mode] + power_weight * model.modes.power_w[mode]
        cost = at_unit_gain[:, None] / model.instance.gain_to_noise[user]
    present = (np.arange(choices.size), model.menu.subchannel[choices])
    if not np.isfinite(cost[present].sum()):
        return None
    rows, subchannels = linear_sum_assignment(cost)
    owner = np.full(allocation.size, IDLE)
    owner[subchannels] = user[rows]
    return None if np.array_equal(owner[present[1]], user) else owner
