"""The heuristics and the paper's methods."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.solvers.contract import assert_brackets, assert_solves, ticking_clock
from tests.solvers.scfdma.oracle import least_power_w, plain_instance, random_instance
from wavebound.channel.streams import Streams
from wavebound.solvers import Status, solve
from wavebound.solvers.engines.lp import LinearProgram
from wavebound.solvers.engines.model import ModelBuilder
from wavebound.solvers.scfdma import Block, Scenario
from wavebound.solvers.scfdma.problem import PROBLEM

SEEDS = st.integers(0, 10**6)
METHODS = [method.name for method in PROBLEM.methods]
CLASS_A1 = Scenario(extra_gain_db=60).draw(Streams(1))


def run(instance, method, **limits):
    options = {"delta_w": instance.subcarrier_power_w} if method == "ecg" else {}
    return solve(instance, method, gap=0, options=options, **limits)


@pytest.mark.parametrize("method", ["greedy", "rme"])
@given(SEEDS)
def test_heuristics_claim_nothing_but_their_schedule(method, seed):
    instance = random_instance(seed)
    result = solve(instance, method)
    assert_brackets(result, least_power_w(instance))
    assert result.lower_bound is None


@pytest.mark.parametrize("backend", ["highs", "scip", "cp_sat"])
@settings(max_examples=12)
@given(SEEDS)
def test_ip_agrees_with_exhaustive_search(backend, seed):
    instance = random_instance(seed)
    result = solve(instance, "ip", gap=1e-6, options={"backend": backend})
    assert_solves(result, least_power_w(instance), 1e-6)


@given(SEEDS)
def test_lp_is_at_most_the_column_generation_bound_which_is_at_most_the_optimum(seed):
    instance = random_instance(seed)
    optimum = least_power_w(instance)
    lp, scg, ecg = (run(instance, method) for method in ("lp", "scg", "ecg"))
    for result in (lp, scg, ecg):
        assert_brackets(result, optimum)
    if optimum is not None:
        assert lp.lower_bound <= scg.lower_bound * (1 + 1e-6)
        assert ecg.lower_bound == pytest.approx(scg.lower_bound, rel=1e-6)


def test_lp_is_the_value_of_the_whole_relaxed_model():
    instance = Scenario(users=5, subcarriers=6, slots=3, demand_bits=600, extra_gain_db=60).draw(
        Streams(2)
    )
    builder = ModelBuilder()
    demands = builder.add_rows(5, lower=instance.demand_bits * (1 - 1e-6))
    turns, cells = builder.add_rows((5, 3), upper=1), builder.add_rows((6, 3), upper=1)
    for user, slot, first, last in np.ndindex(5, 3, 6, 6):
        if first <= last:
            block = builder.add_variables(0.01 * (last - first + 1), integer=False)
            snr = 0.01 * instance.gain_to_noise[user, first : last + 1, slot]
            builder.add_terms(demands[user], block, 7.5 * np.log2(1 + snr).sum())
            builder.add_terms([turns[user, slot], *cells[first : last + 1, slot]], block)
    whole = LinearProgram.relaxation(builder.build()).solve()
    assert solve(instance, "lp").lower_bound == pytest.approx(whole.value)


@pytest.mark.parametrize("method", ["scg", "ecg"])
def test_pricing_by_mip_gives_the_bound_of_the_knapsack(method):
    instance = Scenario(users=3, subcarriers=4, slots=3, demand_bits=500, extra_gain_db=60).draw(
        Streams(0)
    )
    by_mip = solve(instance, method, gap=0, options={"pricing": "mip"})
    assert_brackets(by_mip, least_power_w(instance))
    assert by_mip.lower_bound == pytest.approx(solve(instance, method, gap=0).lower_bound)


def test_ecg_counts_and_times_its_phases():
    counters = solve(CLASS_A1, "ecg", options={"approximate_iterations": 2}).counters
    assert counters["approximate_iterations"] == 2 < counters["iterations"]
    assert {"master_s", "pricing_s", "approximate_pricing_s", "integer_master_s"} <= set(counters)


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"exact"}))
@settings(max_examples=12)
@given(SEEDS, st.integers(1, 80))
def test_claims_hold_whenever_the_deadline_strikes(method, seed, ticks):
    instance = random_instance(seed)
    with ticking_clock():
        result = run(instance, method, time_limit_s=ticks)
    assert_brackets(result, least_power_w(instance), 1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_no_demand_costs_nothing(method):
    result = solve(plain_instance(np.zeros((2, 2, 1)), demand_bits=0, user_power_w=0), method)
    assert (result.lower_bound if method == "lp" else result.objective) == 0


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("gain", "user_power_w"), [(0.0, 1.0), (1.0, 0.0)])
def test_a_user_who_cannot_send_leaves_no_schedule(method, gain, user_power_w):
    result = solve(plain_instance(np.full((1, 2, 2), gain), 1, user_power_w), method)
    assert result.status is (Status.UNKNOWN if method in ("greedy", "rme") else Status.INFEASIBLE)


def test_rme_widens_while_the_user_is_best_and_stops_at_the_demand():
    gains = np.array([[3, 15, 7, 1, 1], [1, 1, 1, 3, 7]], float)[:, :, None]
    result = solve(plain_instance(gains, demand_bits=[7, 5], user_power_w=9), "rme")
    assert result.solution.blocks == (
        Block(user=0, slot=0, first=1, last=2),
        Block(user=1, slot=0, first=3, last=4),
    )


def test_ip_declines_a_model_past_the_memory():
    instance = Scenario(users=50, subcarriers=400, slots=50).draw(Streams(0))
    assert "GB of memory" in solve(instance, "ip").message
