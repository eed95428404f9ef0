"""Minimises the smoothed dual by damped Newton steps, at a falling temperature.

There are only two prices a user, so a step costs little more than a look at every subcarrier. A
general LP or conic solver would carry a variable for each pair of user and subcarrier.
"""

import math

import numpy as np

from ...channel.arrays import Bools, Floats
from ..engines.kernel import kernel, monotonic_s
from .dual import Point, Region, evaluate, subtract_multiple
from .system import System

LEAST_POWER_PRICE = 1e-250

_MAX_STEPS = 200
_MAX_BACKTRACKS = 10
_BACKTRACK = 0.3
_SUFFICIENT_DECREASE = 0.1
_COOLING = 0.25
_SETTLED = 0.02
"""The decrease that is left at one temperature when it is lowered, in units of it."""
_LEAST_DAMPING, _LIGHT_DAMPING, _FIRST_DAMPING = 1e-12, 1e-4, 1e-3
_DAMPING_DECAY = 0.1
_PRECISION = 0.03
"""The share of its distance to the cutoff by which a bound may miss the relaxation's value."""


@kernel
def minimise(
    system: System,
    region: Region,
    prices: Floats,
    scale: Floats,
    temperature: float,
    cutoff: float,
    gap: float,
    time_limit_s: float,
    point: Point,
) -> tuple[float, float, float, int]:
    """Improve `prices` until the bound is below `cutoff`, or is clearly going to stay above it.

    `scale` is the size of the quantity that each price multiplies. Returns the best bound, the
    bound at `point`, the last temperature and the number of steps.
    """
    deadline_s = monotonic_s() + time_limit_s
    step, trial, settled_before = np.empty(prices.size), prices.copy(), prices.copy()
    best, bound, damping, stage, steps = math.inf, math.inf, _FIRST_DAMPING, 0, 0
    while True:
        value, bound, regret = evaluate(system, region, prices, temperature, point, np.bool_(True))
        best, steps = min(best, bound), steps + 1
        if best < cutoff or steps >= _MAX_STEPS or monotonic_s() > deadline_s:
            return best, bound, temperature, steps

        decrease = _direction(point, prices, scale, damping / temperature, step)
        while 0 <= decrease <= _SETTLED * temperature and damping > _LIGHT_DAMPING:
            damping *= _DAMPING_DECAY
            decrease = _direction(point, prices, scale, damping / temperature, step)
        if not decrease >= 0:
            damping /= _DAMPING_DECAY**2
            continue

        length = 0.0
        if decrease > _SETTLED * temperature:
            length = _search(
                system, region, prices, step, temperature, point, value, decrease, trial
            )
        if length > 0:
            damping = (
                max(damping * _DAMPING_DECAY, _LEAST_DAMPING) if length == 1 else damping / length
            )
        elif regret <= _PRECISION * max(best - cutoff, gap * best):
            return best, bound, temperature, steps
        else:
            # The minimiser is nearly linear in the temperature, so two of them predict the next.
            temperature *= _COOLING
            for k in range(prices.size):
                step[k] = _COOLING * (prices[k] - settled_before[k])
                settled_before[k] = prices[k]
            if stage > 0:
                value = evaluate(system, region, prices, temperature, point, np.bool_(False))[0]
                _search(system, region, prices, step, temperature, point, value, 0.0, trial)
            stage += 1


@kernel
def _search(
    system: System,
    region: Region,
    prices: Floats,
    step: Floats,
    temperature: float,
    point: Point,
    value: float,
    decrease: float,
    trial: Floats,
) -> float:
    """Move `prices` by the longest part of `step` that pays. Returns that part, or 0."""
    length = 1.0
    for _ in range(_MAX_BACKTRACKS if decrease > 0 else 1):
        for k in range(prices.size):
            trial[k] = max(prices[k] + length * step[k], _least(k, prices.size))
        reached = evaluate(system, region, trial, temperature, point, np.bool_(False))[0]
        if reached < value - _SUFFICIENT_DECREASE * length * decrease:
            for k in range(prices.size):
                prices[k] = trial[k]
            return length
        length *= _BACKTRACK
    return 0.0


@kernel
def _least(k: int, size: int) -> float:
    return 0.0 if k < size // 2 else -math.inf if k < size - 1 else LEAST_POWER_PRICE


@kernel
def _direction(point: Point, prices: Floats, scale: Floats, damping: float, step: Floats) -> float:
    """A Newton step that keeps the prices' signs. Returns the decrease that its slope promises."""
    size, gradient = prices.size, point.gradient
    pinned = np.zeros(size, np.bool_)
    for k in range(size):
        pinned[k], step[k] = prices[k] <= _least(k, size) and gradient[k] >= 0, 0.0
    crossed = True
    while crossed:
        _solve(point, scale, damping, pinned, step)
        crossed = False
        for k in range(size):
            if not pinned[k] and prices[k] + step[k] < _least(k, size):
                pinned[k], step[k], crossed = True, _least(k, size) - prices[k], True
    decrease = 0.0
    for k in range(size):
        decrease -= gradient[k] * step[k]
    return decrease


@kernel
def _solve(point: Point, scale: Floats, damping: float, pinned: Bools, step: Floats) -> None:
    """Solve (hessian + damping·scale²)·step = −gradient where not `pinned`, by elimination."""
    size = step.size
    matrix, right = point.hessian.copy(), np.empty(size)
    for row in range(size):
        matrix[row, row] += damping * scale[row] * scale[row]
        right[row] = -point.gradient[row]
    for pivot in range(size):
        for row in range(pivot + 1, size):
            if pinned[pivot]:
                right[row] -= matrix[pivot, row] * step[pivot]
            elif matrix[pivot, row] != 0:
                factor = matrix[pivot, row] / matrix[pivot, pivot]
                right[row] -= factor * right[pivot]
                subtract_multiple(matrix[row, row:], factor, matrix[pivot, row:])
    for row in range(size - 1, -1, -1):
        if not pinned[row]:
            for column in range(row + 1, size):
                right[row] -= matrix[row, column] * step[column]
            step[row] = right[row] / matrix[row, row]
