"""The bounds on which the search rests, against every allocation of a small menu."""

import itertools

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from wavebound.channel import Streams
from wavebound.solvers.ofdma_qos import Instance, Scenario
from wavebound.solvers.ofdma_qos.exact.branching import split
from wavebound.solvers.ofdma_qos.exact.choices import IDLE, allocation_cost
from wavebound.solvers.ofdma_qos.exact.fixing import surcharges
from wavebound.solvers.ofdma_qos.exact.model import build_model


def small_scope(seed, users):
    """A model with power limits, a part of its search space, and arbitrary prices."""
    rng = np.random.default_rng(seed)
    instance = Instance(
        gain_to_noise=rng.uniform(10, 40, (users, 3)),
        mean_gain_to_noise=20.0,
        demand_bits=rng.uniform(300, 2000 / users, users),
        latency_s=0.014,
        protocol="harq",
        objective="energy",
        user_power_w=rng.uniform(1.5, 5, users),
        total_power_w=6.0,
    )
    model = build_model(instance)
    assume(not model.plainly_infeasible)
    choice, prices = rng.integers(model.menu.cost.size), rng.exponential(model.alone.bound / 3, 4)
    node = split(model, model.whole, range(choice, choice + 1), prices)[rng.integers(2)]
    return model, node.scope(model), prices


def allocations(model, scope):
    columns = [
        [*scope.choices[model.menu.subchannel[scope.choices] == subchannel], *[IDLE] * (not forced)]
        for subchannel, forced in enumerate(scope.forced.tolist())
    ]
    for allocation in map(np.array, itertools.product(*columns)):
        if (cost := allocation_cost(model.menu, allocation)) < np.inf:
            yield allocation[allocation != IDLE], cost


@given(seed=st.integers(0, 10_000))
def test_pricing_under_a_users_limit_is_exact(seed):
    model, scope, prices = small_scope(seed, users=1)
    menu = model.menu
    priced = menu.cost + prices[menu.subchannel] + prices[-1] * menu.power_w / menu.total_power_w
    least = min((priced[made].sum() for made, _ in allocations(model, scope)), default=np.inf)
    assert model.price(scope, prices).values[0] == pytest.approx(least, rel=1e-12, abs=0)


@given(seed=st.integers(0, 10_000))
def test_no_allocation_costs_less_than_the_bound_of_one_of_its_choices(seed):
    model, scope, prices = small_scope(seed, users=2)
    priced = model.price(scope, prices)
    assume(priced.bound < np.inf)
    bound = np.zeros(model.menu.cost.size)
    extra = surcharges(model.menu, scope, prices, priced.values, priced.weights)
    bound[scope.choices] = priced.bound + extra
    assert all(bound[made].max() <= cost for made, cost in allocations(model, scope))


@given(seed=st.integers(0, 10_000), front_size=st.integers(1, 2))
def test_small_fronts_weaken_the_bound_but_never_void_it(seed, front_size):
    rng = np.random.default_rng(seed)
    scenario = Scenario(
        users=1,
        subchannels=30,
        demand_bits=9600,
        latency_s=0.1,
        user_snr=163,
        protocol="harq",
        objective="energy",
    )
    model = build_model(scenario.draw(Streams(seed)))
    assume(not model.plainly_infeasible)
    prices = np.append(rng.uniform(0.9, 1.1, 30) * model.alone.bound / 3, 0.0)
    exact = model.price(model.whole._replace(front_size=4096), prices).values[0]
    assert model.price(model.whole._replace(front_size=front_size), prices).values[0] <= exact
