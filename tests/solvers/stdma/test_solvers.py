import dataclasses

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
from tests.solvers.stdma.oracle import awkward, drawn, optimum, petersen
from wavebound.solvers import Status, solve
from wavebound.solvers.stdma import Instance
from wavebound.solvers.stdma.exact import exact
from wavebound.solvers.stdma.problem import PROBLEM

HEURISTICS = ("greedy", "idgs", "cg_heuristic", "bnp_heuristic")
SEEDS = st.integers(0, 10**6)


@pytest.mark.parametrize("solver", ["exact", "bnp_se"])
@pytest.mark.parametrize(("name", "instance", "known"), known_cases("stdma"))
def test_known_cases(solver, name, instance, known):
    assert_matches_known(solve(instance, solver, gap=0), known)


def assert_agree_with_enumeration(instance, complete, relaxed):
    best = optimum(instance)
    for solver in complete:
        assert_solves(solve(instance, solver, gap=0), best)
    (assert_brackets if instance.integer else assert_solves)(solve(instance, relaxed, gap=0), best)
    return best


@given(SEEDS)
def test_solvers_agree_with_enumeration(seed):
    instance = awkward(seed)
    best = assert_agree_with_enumeration(instance, ["exact", "bnp_se"], "cg_se")
    for solver in HEURISTICS:
        result = solve(instance, solver)
        assert_brackets(result, best)
        assert result.status is (Status.UNKNOWN if best is None else Status.FEASIBLE)
        assert result.lower_bound is None


@settings(max_examples=12)
@given(SEEDS)
def test_mip_pricing_agrees_with_enumeration(seed):
    assert_agree_with_enumeration(awkward(seed, 6), ["bnp_traditional"], "cg_traditional")


@pytest.mark.parametrize(
    ("solver", "demand"),
    [("exact", 1), ("exact", 3), ("exact", 100_001), ("bnp_se", 3), ("bnp_traditional", 1)],
)
def test_optima_above_the_rounded_lp_are_proven(solver, demand):
    assert_solves(solve(petersen(demand), solver, gap=0), 3 * demand + 1, tolerance=0)


def test_column_generation_alone_rounds_up_and_proves_only_the_lp():
    result = solve(petersen(1), "cg_se")
    assert (result.status, result.lower_bound) == (Status.FEASIBLE, 3)


@pytest.mark.parametrize("drop", range(6))
def test_branching_alone_finds_and_proves_the_optimum(drop, monkeypatch):
    for heuristic in ("dive", "offer_rounded", "solve_over_groups"):
        monkeypatch.setattr(exact, heuristic, lambda *args, **options: None)
    monkeypatch.setattr(exact, "heavy_clique", lambda network, weights, budget: 0 * weights)
    monkeypatch.setattr(exact, "_GREEDY_PASSES", 0)
    monkeypatch.setattr(exact, "_SHARE_RANGE", (0, 0))
    instance = drawn(drop, links=16, sinr_db=6, demand_slots={"one_of": [0, 1, 2, 3]})
    result = solve(instance, gap=0)
    assert result.counters["nodes"] >= 1
    assert_solves(result, optimum(instance))


@pytest.mark.parametrize(
    ("graph", "extra", "colours"),
    [
        ("mycielski", {}, 4),
        ("mycielski", {"integer": False}, 29 / 10),
        ("mycielski", {"demand_slots": 10}, 29),
        ({"model": "mycielski", "order": 4}, {}, 5),
        ("queen", {}, 5),
        ({"model": "queen", "size": 6}, {}, 7),
        ({"model": "queen", "size": 7}, {}, 7),
    ],
)
def test_graphs_get_their_chromatic_numbers(graph, extra, colours):
    assert_solves(solve(drawn(graph=graph, **extra), gap=0), colours)


@pytest.mark.parametrize("solver", [method.name for method in PROBLEM.methods])
def test_a_deadline_leaves_a_schedule_and_true_bounds(solver):
    for instance, best in ((petersen(1), 4), (drawn(3, links=12), optimum(drawn(3, links=12)))):
        for ticks in (1, 9, 30) if "traditional" in solver else (1, 4, 9, 17, 30, 70, 200, 900):
            with ticking_clock():
                result = solve(instance, solver, time_limit_s=ticks, gap=0)
            assert_brackets(result, best)
            assert result.solution is not None


@pytest.mark.parametrize("gap", [0.02, 0.3])
def test_a_wide_gap_keeps_the_bound_true(gap):
    for instance in (drawn(links=50), drawn(links=50, integer=False), petersen(5)):
        assert_solves(solve(instance, gap=gap), solve(instance, gap=0).objective)


def test_a_group_that_needs_exactly_full_power_is_feasible():
    gain = np.full((3, 3), 0.1) + 0.6 * np.eye(3)
    instance = Instance(gain=gain, noise_w=0.15, sinr=1, max_power_w=0.3, demand_slots=1)
    assert_solves(solve(instance), 1)
    assert_solves(solve(dataclasses.replace(instance, max_power_w=0.3 - 1e-9)), 1)
    assert_solves(solve(dataclasses.replace(instance, max_power_w=0.3 - 1e-5)), 2)


@pytest.mark.parametrize(("noise_w", "slots"), [(1e-14, 1), (1e-5, 2)])
def test_a_spectral_radius_of_one_is_feasible_if_the_slack_outweighs_the_noise(noise_w, slots):
    instance = Instance(
        gain=np.ones((3, 3)), noise_w=noise_w, sinr=0.5, max_power_w=1, demand_slots=1
    )
    assert_solves(solve(instance), slots)


def test_demands_round_up_to_whole_slots_but_rounding_errors_do_not():
    alone = {"problem": "stdma", "gain": [[1]], "noise_w": 1, "sinr": 1, "max_power_w": 1}
    assert_solves(solve(alone | {"demand_slots": 3.01}), 4)
    assert_solves(solve(alone | {"demand_slots": 3 * 0.1 * 10}), 3)


def test_idgs_sorts_once_and_serves_the_lightest_link_beside_the_heaviest():
    """After the first group, link 2 has less left than link 1, and still comes after it."""
    gain = [[1, 0, 0], [0, 1, 5], [0, 5, 1]]
    instance = Instance(gain=gain, noise_w=1, sinr=1, max_power_w=2, demand_slots=[2, 4, 5])
    groups = solve(instance, "idgs").solution.groups
    assert [(g.links, g.airtime) for g in groups] == [((0, 2), 2), ((1,), 4), ((2,), 3)]


def test_the_heuristics_keep_to_their_limits():
    instance = drawn(4, links=40, integer=False)
    lengths = [
        solve(instance, "cg_heuristic", options={"max_iterations": limit}).objective
        for limit in (0, 256)
    ]
    assert solve(instance, "idgs").objective >= lengths[0] > lengths[1]
    result = solve(petersen(3), "bnp_heuristic", options={"max_branchings": 1})
    assert result.counters["branchings"] == 1


def test_the_same_seed_gives_the_same_schedule():
    first, second = (solve(drawn(links=60), gap=0) for _ in range(2))
    assert first.status is Status.OPTIMAL
    assert first.solution == second.solution
