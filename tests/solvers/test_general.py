"""The compact models in general solvers."""

import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.solvers.contract import assert_brackets, assert_solves
from tests.solvers.tiny import TOLERANCE, tiny_case
from wavebound.channel import Streams
from wavebound.solvers import Status, solve
from wavebound.solvers.problems import PROBLEM_NAMES, find_problem

VARIANTS = [
    *((name, {}) for name in PROBLEM_NAMES if name != "interference"),
    ("scfdma", {"backend": "highs"}),
    ("stdma", {"model": "groups"}),
]


@pytest.mark.parametrize(("name", "options"), VARIANTS)
@settings(max_examples=10)
@given(seed=st.integers(0, 10**6))
def test_it_brackets_the_optimum(name, options, seed):
    instance, optimum = tiny_case(name, seed)
    result = solve(instance, "general", options=options, time_limit_s=1)
    assert_brackets(result, optimum, TOLERANCE)


@pytest.mark.parametrize(("name", "options"), VARIANTS)
def test_it_closes_a_drawn_instance_at_the_optimum_of_exact(name, options):
    problem = find_problem(name)
    instance = problem.scenario.parse(problem.examples[0]).draw(Streams(3))
    optimum = solve(instance, gap=0).objective
    assert_solves(solve(instance, "general", options=options), optimum, TOLERANCE)


@pytest.mark.parametrize("name", ["noma", "ofdma_rate"])
def test_without_pyscipopt_it_says_what_to_install(name, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyscipopt", None)
    result = solve(tiny_case(name, 0)[0], "general")
    assert result.status is Status.ERROR
    assert "'.[scip]'" in result.message
