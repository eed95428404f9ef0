from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.solvers.contract import (
    assert_brackets,
    assert_matches_known,
    assert_solves,
    known_cases,
    ticking_clock,
)
from tests.solvers.noma.oracle import drawn, optimum_w, tiny_instances
from wavebound.channel.units import w_to_dbm
from wavebound.solvers import Status, solve
from wavebound.solvers.noma import Instance
from wavebound.solvers.noma.exact.incumbent import Incumbent

CASES = {name: (instance, known) for name, instance, known in known_cases("noma")}


@pytest.mark.parametrize("name", CASES)
def test_known_cases(name):
    instance, known = CASES[name]
    assert_matches_known(solve(instance, gap=0), known)


def test_the_papers_table_1():
    solution = solve(CASES["table1"][0], gap=0).solution
    pairs = [(entry.user + 1, entry.cancels + 1) for entry in solution.cancellations]
    assert pairs == [(2, 5), (7, 5), (4, 1), (6, 3)]
    seats = (np.array([2, 5, 5, 7, 1, 4, 3, 6]) - 1, np.repeat(range(4), 2))
    rates = [8, 2.03, 4.97, 3, 1, 7, 3, 4]
    powers_dbm = [25.13, 30.35, 31.42, 11.29, 27.69, 26.73, 29.07, 10.46]
    assert np.array(solution.rate_bps_hz)[seats] == pytest.approx(rates, abs=0.01)
    assert w_to_dbm(np.array(solution.power_w)[seats]) == pytest.approx(powers_dbm, abs=0.03)


@given(tiny_instances())
def test_it_finds_the_optimum_of_degenerate_instances(instance):
    assert_solves(solve(instance, gap=0), optimum_w(instance), tolerance=1e-6)


@pytest.mark.parametrize(("users", "subcarriers"), [(3, 5), (4, 4), (5, 3)])
@pytest.mark.parametrize("drop", range(3))
def test_the_search_needs_no_good_start(users, subcarriers, drop):
    instance = drawn(drop, users=users, subcarriers=subcarriers)
    with mock.patch.object(Incumbent, "anneal"):
        assert_solves(solve(instance, gap=0), optimum_w(instance, sweeps=60), tolerance=1e-6)


@given(st.integers(1, 400))
def test_a_deadline_leaves_true_bounds(ticks):
    instance, known = CASES["paper_8x12"]
    with ticking_clock():
        result = solve(instance, time_limit_s=ticks)
    assert_brackets(result, known["upper"], tolerance=1e-6)
    assert result.gap is not None


def test_it_repeats_itself():
    first, second = (solve(drawn(users=9, subcarriers=6)) for _ in range(2))
    assert (first.solution, first.lower_bound) == (second.solution, second.lower_bound)


def test_a_demand_that_no_one_subcarrier_could_carry():
    result = solve(Instance(threshold=np.ones((1, 200)), demand_bps_hz=2000), gap=0)
    assert_solves(result, 200 * (2**10 - 1))


def test_thresholds_too_far_apart_to_divide():
    threshold = [[1e-300, 1e30, 2e30], [3e30, 1e-320, 1e30], [1e30, 1e30, 1e-300]]
    instance = Instance(threshold=threshold, demand_bps_hz=[3, 4, 5])
    cleared = Instance(
        threshold=np.where(np.less(threshold, 1), 0, threshold), demand_bps_hz=[3, 4, 5]
    )
    assert_solves(solve(instance, gap=0), optimum_w(cleared))


@pytest.mark.parametrize(("threshold", "demand"), [(1, 2000), (1e-320, 1)])
def test_a_power_beyond_floating_point_is_declined(threshold, demand):
    result = solve(Instance(threshold=[[threshold]], demand_bps_hz=demand))
    assert result.status is Status.ERROR
    assert "floating point" in result.message
