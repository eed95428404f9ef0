"""One user's bound at given prices, against every set of subcarriers."""

import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tests.solvers.ofdma_rate.oracle import bisect
from wavebound.solvers.ofdma_rate import Instance
from wavebound.solvers.ofdma_rate.exact.selection import new_selection, select
from wavebound.solvers.ofdma_rate.system import scale


def best_value(system, prices, power_price):
    held = np.array(list(itertools.product([0, 1], repeat=prices.size)))

    def power(level):
        return held * np.clip(system.bandwidth * level - system.noise[0], 0, system.cap)

    def rate(level):
        return np.log1p(power(level) / system.noise[0]) @ system.bandwidth

    _, level = bisect(lambda level: rate(level)[:, None] >= system.demand, (len(held), 1))
    level = np.maximum(level, 1 / power_price)
    value = rate(level) - power_price * power(level).sum(axis=1) - held @ prices
    return value[rate(level) >= system.demand].max(initial=-np.inf)


@given(st.integers(0, 10**6))
def test_the_best_set_lies_between_the_one_found_and_the_bound(seed):
    rng = np.random.default_rng(seed)
    instance = Instance(
        demand_bps=[rng.uniform(0, 12)],
        noise_w=rng.lognormal(-2, 1.5, 6),
        bandwidth_hz=rng.choice([1.0, 1.0, 2.0], 6),
        power_w=6.0,
        subcarrier_power_w=rng.choice([1.5, 6.0]),
    )
    system, prices, power_price = scale(instance), rng.exponential(3, 6), rng.lognormal()
    selection = new_selection(system)
    bound = select(system, 0, np.arange(6), prices, power_price, selection)
    assert selection.value[0] - 1e-9 <= best_value(system, prices, power_price) <= bound + 1e-9
