from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.solvers.contract import (
    assert_brackets,
    assert_matches_known,
    assert_solves,
    known_cases,
    ticking_clock,
)
from tests.solvers.ofdma_rate.oracle import KINDS, awkward_instance, optimum
from wavebound.channel.streams import Streams
from wavebound.solvers import Status, solve
from wavebound.solvers.ofdma_rate import Instance, Scenario
from wavebound.solvers.ofdma_rate.exact import count_search, incumbent, most_rate

seeds = st.integers(0, 10**6)


def draw(drop=0, **parameters):
    return Scenario.parse(parameters).draw(Streams(1, drop))


@pytest.mark.parametrize(("name", "instance", "known"), known_cases("ofdma_rate"))
def test_known_cases(name, instance, known):
    status = known["status"].replace("bounded", "optimal")
    assert_matches_known(solve(instance, gap=1e-6), known | {"status": status})


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=25)
@given(seed=seeds, gap=st.sampled_from([0, 1e-3, 0.05]))
def test_agrees_with_enumeration(kind, seed, gap):
    instance = awkward_instance(seed, kind)
    assert_solves(solve(instance, gap=gap), optimum(instance))


@given(seed=seeds, kind=st.sampled_from(KINDS))
def test_the_tree_finds_the_optimum_without_heuristics(seed, kind):
    """A good incumbent would hide a bound that is too low."""
    instance = awkward_instance(seed, kind)
    with (
        mock.patch.object(incumbent, "sweep", return_value=False),
        mock.patch.object(count_search, "_FIRST_SEAT_NODES", 1),
    ):
        assert_solves(solve(instance, gap=0), optimum(instance))


@given(seed=seeds, kind=st.sampled_from(KINDS), ticks=st.integers(1, 80))
def test_bounds_hold_when_the_deadline_strikes(seed, kind, ticks):
    instance = awkward_instance(seed, kind)
    with ticking_clock():
        result = solve(instance, gap=0, time_limit_s=ticks)
    assert_brackets(result, optimum(instance))


@pytest.mark.parametrize("drop", range(8))
def test_the_two_searches_agree_beyond_the_reach_of_enumeration(drop):
    instance = draw(drop, users=5, subcarriers=24, demand_ratio=0.97)
    by_counts = solve(instance, gap=1e-7)
    with mock.patch.object(most_rate, "suits", return_value=False):
        assert_solves(solve(instance), by_counts.objective, tolerance=2e-7)


@pytest.mark.parametrize(
    "parameters",
    [
        {"demand_ratio": 0.99},
        {"users": 100, "subcarriers": 1024, "demand_ratio": 0.99},
        {"channel": "cell", "demand_ratio": 1.1},
        {"channel": "cell", "demand_ratio": 1.8, "objective": "users"},
        {"max_noise_w": 3, "demand_ratio": 0.99},
        {"weight": {"uniform": [0.5, 2]}},
        {"subcarrier_power_w": 0.4},
    ],
)
def test_decides_realistic_sizes_in_few_nodes(parameters):
    result = solve(draw(**parameters))
    assert result.status in (Status.OPTIMAL, Status.INFEASIBLE)
    assert result.counters["nodes"] < 200


@pytest.mark.parametrize("noise_w", [1e-140, 1e-11, 1.0, 1e12, 1e100])
@pytest.mark.parametrize(
    ("excess", "status"), [(0, Status.OPTIMAL), (9e-7, Status.OPTIMAL), (3e-6, Status.INFEASIBLE)]
)
def test_demands_at_the_very_edge(noise_w, excess, status):
    rate = np.log1p(1 / noise_w) / np.log(2)
    instance = Instance(
        demand_bps=[rate * (1 + excess)] * 2, noise_w=[noise_w] * 2, bandwidth_hz=1, power_w=2
    )
    assert solve(instance, gap=0).status is status
