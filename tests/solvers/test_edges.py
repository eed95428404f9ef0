"""Solvers and checker agree on what is feasible, also where a tolerance decides it."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.solvers.contract import assert_brackets, assert_solves
from tests.solvers.edges import assert_holds_at_the_edge
from wavebound.solvers import Status, check, solve
from wavebound.solvers.problems import PROBLEM_NAMES, find_problem

FAULTS = Path(__file__).with_name("faults")
SEEDS = st.integers(0, 10**6)


def fault(name):
    return json.loads((FAULTS / f"{name}.json").read_text())


@pytest.mark.parametrize("name", PROBLEM_NAMES)
@settings(max_examples=100)
@given(seed=SEEDS)
def test_our_methods_hold_at_the_edge(name, seed):
    assert_holds_at_the_edge(name, seed, ["exact", "greedy"])


@pytest.mark.parametrize("name", PROBLEM_NAMES)
@settings(max_examples=10)
@given(seed=SEEDS)
def test_the_papers_methods_hold_at_the_edge(name, seed):
    assert_holds_at_the_edge(name, seed, [each.name for each in find_problem(name).methods[2:]])


@pytest.mark.parametrize(
    ("name", "solvers", "optimum"),
    [
        ("stdma_full_power", ["exact", "bnp_se", "bnp_traditional"], 10),
        ("qos_single_precision", ["exact", "enumerate", "bab", "bap", "ip"], 0.464361165),
        ("scfdma_tiny_shares", ["exact"], 0.22),
        ("scfdma_two_tolerances", ["exact", "ip"], 0.34 / 3),
        ("scfdma_stops_early", ["exact"], 0.04006834279),
        ("rate_oa_invalid", ["exact", "oa", "preprocess"], 1),
    ],
)
def test_instances_that_a_tolerance_decides(name, solvers, optimum):
    for solver in solvers:
        assert_solves(solve(fault(name), solver, gap=0), optimum)
    if (FAULTS / f"{name}.solution.json").exists():
        assert check(fault(name), fault(f"{name}.solution")) == pytest.approx(optimum)


def one_cell_scfdma(gains, demand_bits):
    unit = dict.fromkeys(
        ("user_power_w", "subcarrier_power_w", "subcarrier_bandwidth_hz", "slot_s"), 1
    )
    return {"problem": "scfdma", "gain_to_noise": [[gains]], "demand_bits": demand_bits} | unit


def test_a_schedule_that_only_rounding_could_decide_is_neither_given_nor_ruled_out():
    result = solve(one_cell_scfdma([1.0, 1.0], (1 + 1e-11) / (1 - 1e-6)), gap=0)
    assert (result.status, result.lower_bound, result.objective) == (Status.FEASIBLE, 1, 2)
    assert "within a rounding error of the checker's tolerance" in result.message


@pytest.mark.parametrize("backend", ["highs", "scip"])
def test_a_demand_that_takes_thousands_of_tiny_shares_is_not_called_infeasible(backend):
    gains = np.append(1.0, np.full(4000, 9e-10 * np.log(2)))
    instance = one_cell_scfdma(gains, 1 + 4e-6)
    optimum = solve(instance, gap=0).objective
    assert optimum == 1 + np.ceil(((1 + 4e-6) * (1 - 1e-6) - 1) / 9e-10)
    assert_brackets(solve(instance, "ip", options={"backend": backend}, time_limit_s=1), optimum)


def test_a_user_just_short_at_its_cap_still_leaves_the_best_subcarrier_to_another():
    instance = {
        "problem": "ofdma_rate",
        "demand_bps": [1 + 5e-7, 0],
        "noise_w": [[1, 0.1], [1, 1e-6]],
        "bandwidth_hz": 1,
        "power_w": 3,
        "subcarrier_power_w": 1,
    }
    optimum = check(instance, {"user": [0, 1], "power_w": [1, 1]})
    for solver in ("exact", "oa"):
        assert_solves(solve(instance, solver, gap=1e-6), optimum)


def test_solvers_work_after_highs_has_run_with_other_threads():
    code = """
import highspy
from ortools.math_opt.python import mathopt
from ortools.math_opt.solvers import highs_pb2

theirs = highspy.Highs()
theirs.setOptionValue("output_flag", False)
theirs.setOptionValue("threads", 3)
theirs.addVar(0, 1)
theirs.run()
model = mathopt.Model()
model.maximize(model.add_binary_variable())
three = mathopt.SolveParameters(highs=highs_pb2.HighsOptionsProto(int_options={"threads": 3}))
mathopt.solve(model, mathopt.SolverType.HIGHS, params=three)

from wavebound.channel import Streams
from wavebound.solvers import solve
from wavebound.solvers.ofdma_qos import Scenario

instance = Scenario(traffic_scale=8).draw(Streams(1))
print(*(solve(instance, solver).status for solver in ("bap", "bab", "ip")))
"""
    output = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert output.split()[-3:] == ["optimal"] * 3
