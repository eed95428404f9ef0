import dataclasses
import functools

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
from tests.solvers.ofdma_qos.oracle import nasty_instance, optimum
from wavebound.channel.streams import Streams
from wavebound.solvers import Status, solve
from wavebound.solvers.ofdma_qos import Instance, Scenario
from wavebound.solvers.ofdma_qos.checker import power_w
from wavebound.solvers.ofdma_qos.exact import exact, market

COMPLETE = [
    ("exact", {}),
    ("enumerate", {}),
    ("bab", {}),
    ("bap", {"basis": "empty"}),
    ("bap", {"basis": "heuristic"}),
    ("ip", {"backend": "highs"}),
]
HEURISTIC = [("greedy", {}), ("bab", {"root_only": True})]
CASES = {name: (instance, known) for name, instance, known in known_cases("ofdma_qos")}
SEEDS = st.integers(0, 99)


@functools.cache
def solved(seed):
    instance = nasty_instance(seed)
    return instance, optimum(instance)


def drawn(drop=0, **parameters):
    return Scenario.parse({"traffic_scale": 8} | parameters).draw(Streams(1, drop))


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("solver", ["exact", "bap"])
def test_known_cases(solver, name):
    instance, known = CASES[name]
    assert_matches_known(solve(instance, solver, gap=0), known)


@pytest.mark.parametrize("name", ["test2_energy_harq", "test2_energy_infeasible"])
@pytest.mark.parametrize("backend", ["highs", "scip", "cp_sat"])
def test_every_back_end(backend, name):
    instance, known = CASES[name]
    assert_matches_known(solve(instance, "ip", options={"backend": backend}), known)


@pytest.mark.parametrize("seed", range(100))
def test_exact_closes_every_gap(seed):
    instance, best = solved(seed)
    assert_solves(solve(instance, gap=0), best, tolerance=1e-11)


@pytest.mark.parametrize(("solver", "options"), COMPLETE)
@settings(max_examples=25)
@given(seed=SEEDS, gap=st.sampled_from([1e-6, 1e-3, 0.2]))
def test_complete_methods_agree_with_the_oracle(solver, options, seed, gap):
    instance, best = solved(seed)
    assert_solves(solve(instance, solver, gap=gap, options=options), best)


@pytest.mark.parametrize(("solver", "options"), COMPLETE + HEURISTIC)
@settings(max_examples=15)
@given(seed=SEEDS, ticks=st.integers(1, 80))
def test_claims_hold_when_the_deadline_strikes(solver, options, seed, ticks):
    instance, best = solved(seed)
    with ticking_clock():
        result = solve(instance, solver, gap=0, time_limit_s=ticks, options=options)
    assert_brackets(result, best)


@given(seed=SEEDS)
def test_greedy_claims_no_proof(seed):
    instance, best = solved(seed)
    result = solve(instance, "greedy")
    assert_brackets(result, best)
    assert result.status in (Status.FEASIBLE, Status.UNKNOWN)


@pytest.mark.parametrize("protocol", ["arq", "harq"])
def test_greedy_is_near_the_optimum(protocol):
    instance = drawn(users=10, subchannels=30, protocol=protocol)
    assert solve(instance, "greedy").objective <= 1.01 * solve(instance).lower_bound


def test_the_recovery_finds_an_allocation_at_the_root():
    instance, known = CASES["downlink_harq_10x30"]
    result = solve(instance, "bab", gap=0, options={"root_only": True})
    assert "nodes" not in result.counters
    assert result.lower_bound <= known["upper"] <= result.objective <= 1.01 * known["upper"]


@pytest.mark.parametrize(("solver", "options"), COMPLETE + HEURISTIC)
def test_no_demand_costs_nothing(solver, options):
    instance = drawn(traffic_scale=0, total_power_w=0, user_power_w=0)
    assert solve(instance, solver, options=options).objective == 0


@pytest.mark.parametrize("change", [{"total_power_w": 0}, {"demand_bits": 1e300}, {"beta": 1e-3}])
def test_hopeless_instances_are_infeasible(change):
    assert solve(dataclasses.replace(drawn(), **change)).status is Status.INFEASIBLE


@pytest.mark.parametrize("factor", [1e-100, 3e7, 1e100])
def test_the_scale_of_the_gains_does_not_matter(factor):
    data, known = CASES["energy_arq_4x10"]
    scaled = data | {
        "gain_to_noise": np.multiply(data["gain_to_noise"], factor),
        "mean_gain_to_noise": np.multiply(data["mean_gain_to_noise"], factor),
        "total_power_w": data["total_power_w"] / factor,
    }
    assert_solves(solve(scaled, gap=0), known["upper"] / factor)


@pytest.mark.parametrize(("solver", "options"), COMPLETE)
def test_contention_may_cost_twelve_orders_more_than_the_users_alone(solver, options):
    instance = dataclasses.replace(
        drawn(), gain_to_noise=[[1e9, 1e-3, 2e-3], [2e9, 3e-3, 1e-3], [3e9, 2e-3, 4e-3]],
        demand_bits=1000, max_transmissions=1,
    )  # fmt: skip
    assert_solves(solve(instance, solver, options=options), optimum(instance))


def test_more_transmissions_can_need_more_power():
    """With a short code, HARQ's longer packet costs more than its lower rate saves."""
    instance = Instance(
        gain_to_noise=1.0, demand_bits=192, latency_s=10.0, protocol="harq", objective="power",
        beta=3.0, max_transmissions=60,
    )  # fmt: skip
    result = solve(instance, gap=0)
    assert_solves(result, optimum(instance))
    assert result.solution.assignments[0].transmissions < 60


def test_binding_limits_of_the_users_agree_with_the_compact_model():
    frugal = drawn(users=4, subchannels=10, protocol="harq")
    spent_w = np.zeros(frugal.users)
    for assignment in solve(frugal).solution.assignments:
        spent_w[assignment.user] += power_w(frugal, assignment)
    free = dataclasses.replace(frugal, objective="energy")
    instance = dataclasses.replace(free, user_power_w=1.2 * spent_w)
    result = solve(instance, gap=0)
    assert result.lower_bound > solve(free).objective
    assert_solves(result, solve(instance, "ip", gap=0).objective)


def test_the_same_answer_on_every_run():
    instance, _ = CASES["energy_arq_4x10"]
    first, second = solve(instance), solve(instance)
    assert (first.solution, first.lower_bound) == (second.solution, second.lower_bound)


def test_an_instance_too_large_to_branch_on_still_gets_bounds(monkeypatch):
    monkeypatch.setattr(market, "_MANY_ROWS", 10)
    monkeypatch.setattr(exact, "_MAX_ROWS", 10)
    instance, known = CASES["downlink_harq_10x30"]
    result = solve(instance, gap=0)
    assert_brackets(result, known["upper"])
    assert result.gap < 0.02
    assert "nodes" not in result.counters
    assert result.status is Status.OPTIMAL or "no branching" in result.message


def test_enumerate_declines_many_subchannels():
    assert "declines" in solve(drawn(subchannels=40), "enumerate").message
