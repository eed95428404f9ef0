import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.solvers.contract import assert_brackets, assert_solves, ticking_clock
from tests.solvers.ofdma_rate.oracle import KINDS, awkward_instance, optimum
from wavebound.channel.streams import Streams
from wavebound.solvers import Status, solve
from wavebound.solvers.ofdma_rate import Instance, Scenario

seeds, kinds = st.integers(0, 10**6), st.sampled_from(KINDS)


def draw(**parameters):
    return Scenario.parse(parameters).draw(Streams(1))


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=5)
@given(seed=seeds, preprocess=st.booleans())
def test_agrees_with_enumeration(kind, seed, preprocess):
    instance = awkward_instance(seed, kind, most_subcarriers=4)
    assert_solves(solve(instance, "oa", options={"preprocess": preprocess}), optimum(instance))


@pytest.mark.parametrize("option", ["perspective_cuts", "preemptive_cuts", "warm_start"])
def test_each_enhancement_changes_the_path_but_not_the_answer(option):
    instance = draw(users=2, subcarriers=3, demand_ratio=0.9, max_noise_w=3)
    # The warm start alone settles so small an instance, and would hide the other two.
    options = {"preprocess": False, "warm_start": option == "warm_start"}
    usual = solve(instance, "oa", options=options)
    without = solve(instance, "oa", options=options | {option: False})
    assert_solves(without, optimum(instance))
    assert without.counters["iterations"] > usual.counters["iterations"]


def test_closes_a_gap_finer_than_its_cuts():
    instance = draw(users=2, subcarriers=3, demand_ratio=0.6, channel="cell")
    assert_solves(solve(instance, "oa", gap=0, options={"backend": "scip"}), optimum(instance))


@settings(max_examples=10)
@given(seed=seeds, kind=kinds, ticks=st.integers(1, 30))
def test_bounds_hold_when_the_deadline_strikes(seed, kind, ticks):
    instance = awkward_instance(seed, kind, most_subcarriers=4)
    with ticking_clock():
        result = solve(instance, "oa", time_limit_s=ticks)
    assert_brackets(result, optimum(instance))


@given(seed=seeds, kind=kinds)
def test_preprocessing_claims_only_what_holds(seed, kind):
    instance = awkward_instance(seed, kind, most_subcarriers=4)
    assert_brackets(solve(instance, "preprocess"), optimum(instance))


@pytest.mark.parametrize(
    ("demand_bps", "status"),
    [([1, 0.9], Status.OPTIMAL), ([1.1, 0.5], Status.UNKNOWN), ([1, 1.1], Status.INFEASIBLE)],
)
def test_the_three_outcomes_of_preprocessing(demand_bps, status):
    instance = Instance(demand_bps=demand_bps, noise_w=[1, 1], bandwidth_hz=1, power_w=2)
    assert solve(instance, "preprocess").status is status


def test_without_pre_emptive_cuts_the_trace_shows_plateaus():
    instance = draw(users=4, subcarriers=8, demand_ratio=0.5)
    alone = {"preprocess": False, "warm_start": False}
    quick = solve(instance, "oa", options=alone)
    slow = solve(instance, "oa", options=alone | {"preemptive_cuts": False, "loose_milps": True})
    assert quick.status == slow.status == "optimal"
    assert slow.counters["iterations"] > 2 * quick.counters["iterations"]
    bounds = {point.iteration: point.upper_bound for point in slow.trace}
    assert list(bounds) == list(range(1, int(slow.counters["iterations"]) + 1))
    assert bounds[2] == pytest.approx(bounds[1])
