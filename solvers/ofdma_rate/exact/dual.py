"""The Lagrangian dual of any instance, smoothed so that Newton's method can minimise it.

The prices are λ ≥ 0 on each user's demand, ν on the sizes of its subcarriers, and μ ≥ 0 on power.
They split the problem into independent choices: each subcarrier picks a user and a power, and each
user an end of its range of sizes. The best choices add up to a bound, whatever the prices. Towards
a demand d a subcarrier counts with min(rate, d), which cuts off no assignment, but keeps a small
demand from being met by a sliver of a strong subcarrier.

Smoothing replaces each maximum by T·ln Σ exp(value/T). It only guides the prices: bounds always
come from the true maxima.
"""

import math
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Floats, Ints
from ...core.tolerances import ROUNDING
from ...engines.kernel import STEPS_PER_LOOK_AT_CLOCK, kernel, monotonic_s
from ..system import System
from .region import Region

_NEGLIGIBLE = 25.0
"""An option this many temperatures below the best has no weight."""

# The columns of the table of options: the value, its derivatives by λ, ν and μ, the level that
# sets the power (times μ; 0 if a limit does), whether λ moves that level, the worth of the
# rate, and the weight.
_VALUE, _BY_DEMAND, _BY_SIZE, _BY_POWER, _WORTH, _FOLLOWS, _INCOME, _WEIGHT = range(8)


class Point(NamedTuple):
    """The dual at some prices, which are ordered as all λ, all ν, then μ."""

    gradient: Floats
    hessian: Floats
    share: Floats
    """user × subcarrier: the smoothed choices, a fractional assignment."""
    loss: Floats
    """user × subcarrier: how far the bound falls if this assignment is forced."""
    stake: Floats
    """For each subcarrier, the worth of the rate that it carries."""
    served: Floats
    """For each user, the weight of the choices that serve it."""


def new_point(system: System) -> Point:
    users, subcarriers = shape = system.demand.size, system.cap.size
    prices = 2 * users + 1
    shapes = (prices, (prices, prices), shape, shape, subcarriers, users)
    return Point(*map(np.zeros, shapes))


@kernel
def evaluate(
    system: System,
    region: Region,
    prices: Floats,
    temperature: float,
    point: Point,
    full: bool,
    time_limit_s: float,
) -> tuple[float, float, float]:
    """The smoothed dual, the bound, and what the smoothed choices lose against the best ones.

    Only a `full` evaluation fills in `point`. All three are infinite if the time runs out.
    """
    deadline_s = monotonic_s() + time_limit_s
    users, power_price = system.demand.size, prices[-1]
    noise, gain, max_rate, channel = system.noise, system.gain, system.max_rate, system.channel
    demand, weight, allowed, hessian = system.demand, system.weight, region.allowed, point.hessian
    options, user_of = np.empty((users + 3, _WEIGHT + 1)), np.empty(users + 3, np.int64)
    log_level, log_base, mean = np.empty(users), np.empty(users), np.zeros(prices.size)
    for user in range(users):
        log_level[user] = math.log((weight[user] + prices[user]) / power_price)
        log_base[user] = math.log(weight[user] / power_price)
    if full:
        point.gradient.fill(0.0)
        point.gradient[-1] = system.budget
        hessian.fill(0.0)
        point.share.fill(0.0)
        point.stake.fill(0.0)
        point.loss.fill(math.inf)

    bound = power_price * system.budget * (1 + ROUNDING)
    smoothing, regret = 0.0, 0.0
    for i in range(system.cap.size):
        if (i + 1) % STEPS_PER_LOOK_AT_CLOCK == 0 and monotonic_s() > deadline_s:
            return math.inf, math.inf, math.inf
        bandwidth, cap, size = system.bandwidth[i], system.cap[i], region.size[i]
        count = int(np.int64(0))  # A plain 0 would compile the callees twice.
        for user in range(users):
            if not allowed[user, i]:
                continue
            c, worth, follows = channel[user], weight[user] + prices[user], 1.0
            link = (bandwidth, noise[c, i], gain[c, i], cap, max_rate[c, i])
            power, rate = pour(worth / power_price, log_level[user], link)
            if rate > demand[user]:  # Beyond the demand, rate is worth its weight alone.
                worth, follows = weight[user], 0.0
                power, rate = pour(worth / power_price, log_base[user], link)
                if rate < demand[user]:
                    worth, rate = 0.0, demand[user]
                    power = noise[c, i] * math.expm1(rate / bandwidth)
            useful, fee = min(rate, demand[user]), prices[users + user] * size
            income, outlay = weight[user] * rate + prices[user] * useful, power_price * power
            value = income - outlay - fee + ROUNDING * (income + outlay + abs(fee))
            options[count, _VALUE], options[count, _BY_DEMAND] = value, useful
            options[count, _BY_SIZE], options[count, _BY_POWER] = -size, -power
            options[count, _WORTH] = worth if 0 < power < cap else 0.0
            options[count, _FOLLOWS], user_of[count] = follows, user
            options[count, _INCOME] = income
            count += 1
        best, extra, lost = _choose(options, count, temperature)
        bound, smoothing, regret = bound + best, smoothing + extra, regret + lost
        if full:
            _differentiate(options, user_of, count, temperature, point.gradient, hessian, mean)
            for k in range(count):
                user, worth, share = user_of[k], options[k, _WORTH], options[k, _WEIGHT]
                point.share[user, i], point.loss[user, i] = share, best - options[k, _VALUE]
                point.stake[i] += share * options[k, _INCOME]
                if share > 0 and worth > 0:  # The curvature of bandwidth·worth·ln(worth/μ).
                    hessian[-1, -1] += share * bandwidth * worth / power_price / power_price
                    hessian[user, user] += options[k, _FOLLOWS] * share * bandwidth / worth
                    hessian[user, -1] -= options[k, _FOLLOWS] * share * bandwidth / power_price

    for user in range(users):
        count = 2 + int(region.optional[user])
        for k in range(count):
            served = 1.0 if k < 2 else 0.0
            size = served * (region.most[user] if k else region.fewest[user])
            owed, refund = served * prices[user] * demand[user], prices[users + user] * size
            value = served * region.reward - owed + refund + ROUNDING * (owed + abs(refund))
            options[k, _VALUE], options[k, _BY_DEMAND] = value, -served * demand[user]
            options[k, _BY_SIZE], options[k, _BY_POWER], user_of[k] = size, 0.0, user
        best, extra, lost = _choose(options, count, temperature)
        bound, smoothing, regret = bound + best, smoothing + extra, regret + lost
        if full:
            _differentiate(options, user_of, count, temperature, point.gradient, hessian, mean)
            point.served[user] = options[0, _WEIGHT] + options[1, _WEIGHT]
    return bound + smoothing, bound, regret


@kernel
def pour(level: float, log_level: float, link: tuple[float, ...]) -> tuple[float, float]:
    """The power and rate of a subcarrier at a water level."""
    bandwidth, noise, gain, cap, max_rate = link
    power = bandwidth * level - noise
    if power <= 0:
        return 0.0, 0.0
    if power >= cap:
        return cap, max_rate
    # The sum of logarithms is faster, but cancels at a low SNR.
    return power, bandwidth * (log_level + gain if power > noise else math.log1p(power / noise))


@kernel
def _choose(options: Floats, count: int, temperature: float) -> tuple[float, float, float]:
    """Weigh the options. Returns the best value, what smoothing adds, and the expected loss."""
    best = -math.inf
    for k in range(count):
        if not options[k, _VALUE] <= best:  # Unlike `max`, this cannot skip an overflow.
            best = options[k, _VALUE] if options[k, _VALUE] < math.inf else math.inf
    total, lost = 0.0, 0.0
    for k in range(count):
        loss, weight = best - options[k, _VALUE], 0.0
        if loss < _NEGLIGIBLE * temperature:
            weight = math.exp(-loss / temperature) if loss > 0 else 1.0
            total, lost = total + weight, lost + weight * loss
        options[k, _WEIGHT] = weight
    if total <= 1:
        return best, 0.0, 0.0
    for k in range(count):
        options[k, _WEIGHT] /= total
    return best, temperature * math.log(total), lost / total


@kernel
def _differentiate(
    options: Floats,
    user_of: Ints,
    count: int,
    temperature: float,
    gradient: Floats,
    hessian: Floats,
    mean: Floats,
) -> None:
    """Add the options' mean derivative to `gradient`, and their covariance over T to `hessian`.

    Only the upper triangle of `hessian` is meaningful. `mean` is scratch, and is left at zero.
    """
    users, mixed = gradient.size // 2, False
    for k in range(count):
        weight = options[k, _WEIGHT]
        if weight > 0:
            a, n = user_of[k], users + user_of[k]
            by_a, by_n, by_p = options[k, _BY_DEMAND], options[k, _BY_SIZE], options[k, _BY_POWER]
            mean[a] += weight * by_a
            mean[n] += weight * by_n
            mean[-1] += weight * by_p
            if weight < 1:
                mixed = True
                weight /= temperature
                hessian[a, a] += weight * by_a * by_a
                hessian[a, n] += weight * by_a * by_n
                hessian[a, -1] += weight * by_a * by_p
                hessian[n, n] += weight * by_n * by_n
                hessian[n, -1] += weight * by_n * by_p
                hessian[-1, -1] += weight * by_p * by_p
    for row in range(mean.size):
        if mean[row] != 0:
            if mixed:
                subtract_multiple(hessian[row, row:], mean[row] / temperature, mean[row:])
            gradient[row] += mean[row]
            mean[row] = 0.0


@kernel
def subtract_multiple(target: Floats, factor: float, source: Floats) -> None:
    """A loop from zero needs no test for negative indices, and so is vectorised."""
    for k in range(target.size):
        target[k] -= factor * source[k]
