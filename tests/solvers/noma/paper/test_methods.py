"""The heuristics and the paper's methods."""

from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings

from tests.solvers.contract import assert_brackets, assert_solves, ticking_clock
from tests.solvers.noma.oracle import drawn, equal_rate_optimum_w, optimum_w, tiny_instances
from wavebound.solvers import Status, solve
from wavebound.solvers.noma import Instance
from wavebound.solvers.noma.exact.incumbent import Incumbent

AS_PRINTED = {"branching": "longest_edge", "perspective": False}
HEURISTICS = {"greedy": {}, "dc": {"max_iterations": 4}, "random_pairing": {}, "equal_rate": {}}


@settings(max_examples=25)
@given(tiny_instances())
def test_every_method_answers_degenerate_instances(instance):
    optimum = optimum_w(instance)
    for name, options in HEURISTICS.items():
        result = solve(instance, name, options=options)
        assert_brackets(result, optimum, tolerance=1e-6)
        assert result.status is (Status.UNKNOWN if optimum is None else Status.FEASIBLE), name
    with ticking_clock():
        result = solve(instance, "bnb", time_limit_s=100)
    assert_brackets(result, optimum, tolerance=1e-6)
    assert (result.status is Status.INFEASIBLE) == (optimum is None)


@pytest.mark.parametrize("name", [*HEURISTICS, "bnb"])
def test_the_shortest_deadline_leaves_an_allocation(name):
    with ticking_clock():
        assert solve(drawn(), name, time_limit_s=0.5).status is Status.FEASIBLE


@pytest.mark.parametrize(("name", "limit"), [("greedy", 1.05), ("dc", 1.1)])
def test_heuristics_come_near_the_optimum(name, limit):
    instances = [drawn(drop, users=5, subcarriers=3, demand_bps_hz=2) for drop in range(5)]
    ratios = [solve(each, name).objective / solve(each).objective for each in instances]
    assert np.median(ratios) < limit


@pytest.mark.parametrize("options", [{}, AS_PRINTED])
@pytest.mark.parametrize("users_per_subcarrier", [1, 2])
def test_bnb_converges_on_a_tiny_instance(users_per_subcarrier, options):
    instance = Instance(
        threshold=[[4, 1], [2, 3]], demand_bps_hz=[2, 1], users_per_subcarrier=users_per_subcarrier
    )
    assert_solves(solve(instance, "bnb", gap=0.02, options=options), optimum_w(instance))


@pytest.mark.parametrize(("users", "subcarriers"), [(3, 3), (4, 3), (5, 3)])
@pytest.mark.parametrize("drop", range(2))
def test_bnb_bounds_hold_without_a_good_solution_to_hide_behind(users, subcarriers, drop):
    instance = drawn(drop, users=users, subcarriers=subcarriers)
    with mock.patch.object(Incumbent, "offer_rounded"), ticking_clock():
        result = solve(instance, "bnb", gap=0, time_limit_s=600)
    assert_brackets(result, optimum_w(instance, sweeps=60), tolerance=1e-6)


def test_at_the_papers_size_bnb_converges_and_dc_comes_near():
    instances = [drawn(drop, users=7, subcarriers=4) for drop in range(5)]
    optima = np.array([solve(each, gap=0).objective for each in instances])
    assert_solves(solve(instances[0], "bnb", gap=0.01), optima[0])
    assert np.median([solve(each, "dc").objective for each in instances] / optima) < 1.03


@given(tiny_instances())
def test_equal_rate_finds_the_best_even_split(instance):
    objective = solve(instance, "equal_rate", gap=0).objective
    optimum = equal_rate_optimum_w(instance)
    assert objective == (optimum and pytest.approx(optimum, rel=1e-8, abs=0))


def test_equal_rate_splits_evenly_and_tells_of_its_limit():
    result = solve(drawn(), "equal_rate", options={"max_nodes": 1})
    assert "limit" in result.message
    assert all(len(set(rates) - {0}) == 1 for rates in result.solution.rate_bps_hz)


def test_random_pairing_ignores_the_channel():
    instance = Instance(threshold=[[100, 1]] * 2 + [[1, 100]] * 2, demand_bps_hz=1)
    solutions = [solve(instance, "random_pairing", seed=seed).solution for seed in range(40)]
    assert len({solution.rate_bps_hz for solution in solutions}) == 6


@pytest.mark.parametrize("name", ["bnb", "dc"])
def test_the_papers_models_decline_what_they_cannot_hold(name):
    result = solve(Instance(threshold=np.ones((1, 20)), demand_bps_hz=100), name)
    assert "declines" in result.message
