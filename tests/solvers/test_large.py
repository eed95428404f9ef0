"""The methods for large instances, on instances that an oracle can do."""

from contextlib import nullcontext
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.solvers.contract import assert_brackets, assert_solves, ticking_clock
from tests.solvers.edges import assert_holds_at_the_edge
from tests.solvers.large import as_if_large
from tests.solvers.noma.oracle import drawn, optimum_w
from tests.solvers.tiny import TOLERANCE, tiny_case
from wavebound.solvers import noma, solve
from wavebound.solvers.noma.exact.incumbent import Incumbent
from wavebound.solvers.problems import PROBLEM_NAMES

SEEDS = st.integers(0, 10**6)
each_problem = pytest.mark.parametrize("name", PROBLEM_NAMES)


@each_problem
@settings(max_examples=25)
@given(seed=SEEDS)
def test_exact_finds_the_optimum_and_greedy_does_not_pass_it(name, seed):
    instance, optimum = tiny_case(name, seed)
    with as_if_large():
        assert_solves(solve(instance, gap=1e-7), optimum, TOLERANCE)
        assert_brackets(solve(instance, "greedy"), optimum, TOLERANCE)


@each_problem
@settings(max_examples=25)
@given(seed=SEEDS, ticks=st.integers(1, 300))
def test_a_deadline_leaves_true_bounds(name, seed, ticks):
    instance, optimum = tiny_case(name, seed)
    with as_if_large(), ticking_clock():
        assert_brackets(solve(instance, gap=0, time_limit_s=ticks), optimum, TOLERANCE)


@each_problem
@settings(max_examples=15)
@given(seed=SEEDS, share=st.sampled_from([1e-3, 0.2, 5.0]), large=st.booleans())
def test_an_absolute_gap_stops_a_solve_with_true_bounds(name, seed, share, large):
    instance, optimum = tiny_case(name, seed)
    allowed = share * (optimum or 1)
    with as_if_large() if large else nullcontext():
        result = solve(instance, gap=1e-7, absolute_gap=allowed)
    assert_solves(result, optimum, TOLERANCE)
    assert optimum is None or result.upper_bound - result.lower_bound <= allowed


@each_problem
@settings(max_examples=20)
@given(seed=SEEDS)
def test_they_hold_at_the_edge(name, seed):
    with as_if_large():
        assert_holds_at_the_edge(name, seed, ["exact", "greedy"])


@settings(max_examples=20)
@given(SEEDS)
def test_equal_subcarriers_lose_no_optimum_to_orbital_branching(seed):
    instance = drawn(seed, users=4, subcarriers=3)
    twins = np.random.default_rng(seed).choice([0, 0, 1], 3)
    instance = noma.Instance(
        threshold=instance.threshold[:, twins], demand_bps_hz=instance.demand_bps_hz / 2
    )
    with mock.patch.object(Incumbent, "anneal"):
        assert_solves(solve(instance, gap=0), optimum_w(instance), TOLERANCE)
