"""A certificate proves what `exact` states, and no certificate proves what is false."""

import functools
import json
import math
from contextlib import nullcontext, suppress
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.solvers.contract import known_cases, ticking_clock
from tests.solvers.forgeries import forged
from tests.solvers.large import as_if_large
from tests.solvers.scfdma.exact.test_exact import wide_ranging_instance
from tests.solvers.stdma.oracle import petersen
from tests.solvers.tiny import TOLERANCE, tiny_case
from wavebound.channel import Streams
from wavebound.solvers import InputError, Status, solve, verify
from wavebound.solvers.core import proof
from wavebound.solvers.core.certificate import MAX_DEPTH, MAX_NODES, reaches
from wavebound.solvers.problems import PROBLEM_NAMES, find_problem
from wavebound.solvers.scfdma.exact import branch_and_price

SEEDS = st.integers(0, 10**6)
each_problem = pytest.mark.parametrize("name", PROBLEM_NAMES)


def drawn(name, drop=0, **parameters):
    return find_problem(name).scenario.parse(parameters).draw(Streams(2, drop))


def proven(name, instance, certificate):
    """As a number to minimise."""
    bound, infeasible = verify(instance, certificate)
    if bound is None:
        return math.inf if infeasible else -math.inf
    return find_problem(name).sense.sign * bound


def stated(result):
    if result.status is Status.INFEASIBLE:
        return math.inf
    if find_problem(result.problem).sense.sign > 0:
        return -math.inf if result.lower_bound is None else result.lower_bound
    return -math.inf if result.upper_bound is None else -result.upper_bound


def assert_certifies(instance, result):
    assert result.certificate.complete, result.message
    assert reaches(proven(result.problem, instance, result.certificate), stated(result), 1)


def assert_proves_nothing_false(name, instance, certificate, optimum):
    with suppress(InputError):
        bound, sign = proven(name, instance, certificate), find_problem(name).sense.sign
        assert optimum is None or bound <= sign * optimum + TOLERANCE * abs(optimum), certificate


def branches(result):
    return {node.get("branch") for node in json.loads(result.certificate.json)["nodes"]}


@each_problem
@settings(max_examples=25)
@given(seed=SEEDS)
def test_it_proves_the_bound_and_no_edit_proves_more_than_the_optimum(name, seed):
    (instance, optimum), rng = tiny_case(name, seed), np.random.default_rng(seed)
    with as_if_large() if seed % 2 else nullcontext():
        result = solve(instance, gap=1e-4, certify=True)
    if optimum != 0:  # No rounding is small beside 0.
        assert_certifies(instance, result)
    certificate = json.loads(result.certificate.json)
    for each in (certificate, *(forged(certificate, rng) for _ in range(8))):
        assert_proves_nothing_false(name, instance, each, optimum)


@each_problem
def test_that_of_another_instance_proves_nothing_false(name):
    cases = [tiny_case(name, seed) for seed in range(12)]
    certificates = [solve(instance, certify=True).certificate for instance, _ in cases]
    for instance, optimum in cases:
        for certificate in certificates:
            assert_proves_nothing_false(name, instance, certificate, optimum)


@each_problem
def test_the_known_cases_are_certified(name):
    for _, instance, _ in known_cases(name):
        assert_certifies(instance, solve(instance, certify=True))


QOS = {
    "traffic_scale": 12,
    "protocol": "harq",
    "objective": "energy",
    "user_snr": [30, 75, 163] * 2,
}
TREES = {
    "cell": lambda d: drawn(
        "scfdma", d, users=4, subcarriers=6, slots=3, load=1, user_power_w=0.0237
    ),
    "slot": lambda d: drawn("stdma", graph={"model": "mycielski", "order": 3}),
    "airtime": lambda d: petersen(101),
    "size": lambda d: drawn("ofdma_rate", d, channel="cell", users=4, subcarriers=12),
    "serve": lambda d: drawn("ofdma_rate", d, users=4, demand_ratio=1.3, objective="users"),
    "mode": lambda d: drawn("ofdma_qos", d, users=6, subchannels=24, **QOS),
    "seat": lambda d: drawn("noma", d, users=7, subcarriers=4, fading="none", outage=0.01),
    "full": lambda d: drawn("interference", d, links=6, noise_w=0.01),
}


@functools.cache
def tree(kind):
    """The first draw whose certificate has this kind of branch."""
    instances = map(TREES[kind], range(100))
    return next(each for each in instances if kind in branches(solve(each, gap=1e-5, certify=True)))


@pytest.mark.parametrize("kind", TREES)
def test_a_tree_is_certified_and_no_edit_proves_more(kind):
    instance, rng = tree(kind), np.random.default_rng(0)
    result = solve(instance, gap=1e-5, certify=True)
    assert_certifies(instance, result)
    for _ in range(15):
        edited = forged(json.loads(result.certificate.json), rng)
        assert_proves_nothing_false(instance.problem, instance, edited, result.objective)


@pytest.mark.parametrize("kind", TREES)
@settings(max_examples=6)
@given(ticks=st.integers(1, 600))
def test_a_deadline_certifies_the_bound_that_it_leaves(kind, ticks):
    with ticking_clock():
        result = solve(tree(kind), gap=1e-5, time_limit_s=ticks, certify=True)
    assert_certifies(tree(kind), result)


@pytest.mark.parametrize("kind", ["cell", "size", "mode", "seat", "full"])
def test_certifying_changes_no_result(kind):
    plain, certified = (solve(tree(kind), certify=certify) for certify in (False, True))
    assert plain.certificate is None
    assert (plain.solution, stated(plain)) == (certified.solution, stated(certified))


def test_the_search_on_counts_is_repeated_on_prices():
    instances = [
        drawn("ofdma_rate", d, users=4, subcarriers=36, demand_ratio=0.99) for d in range(9)
    ]
    results = [solve(instance, certify=True) for instance in instances]
    assert any("size" in branches(result) for result in results)
    for instance, result in zip(instances, results, strict=True):
        assert result.status is solve(instance).status
        assert_certifies(instance, result)


def test_a_deadline_in_the_search_on_counts_leaves_a_certified_bound():
    [instance] = [case[1] for case in known_cases("ofdma_rate") if case[0] == "users_10_ratio_099"]
    result = solve(instance, gap=0, time_limit_s=0.3, certify=True)
    assert result.status is not Status.OPTIMAL
    assert_certifies(instance, result)


def test_a_weaker_certified_bound_that_closes_the_gap_is_the_one_stated():
    instance, optimum = tiny_case("ofdma_rate", 1895)
    loose, tight = (solve(instance, gap=gap, certify=True) for gap in (1e-5, 0))
    assert (tight.upper_bound, tight.certificate.complete) == (pytest.approx(optimum), False)
    assert (loose.status, loose.message) == (Status.OPTIMAL, None)
    assert_certifies(instance, loose)


def test_a_search_without_a_certificate_says_so_and_proves_what_it_can():
    instance = wide_ranging_instance(336)
    with mock.patch.object(branch_and_price, "_MOST_NODES_TO_CERTIFY", 40):
        result = solve(instance, certify=True)
    assert (result.status, result.certificate.complete) == (Status.INFEASIBLE, False)
    assert "cannot be certified, so the certificate proves only" in result.message
    assert verify(instance, result.certificate).bound == pytest.approx(result.certificate.bound)


@pytest.mark.parametrize(("limit", "value"), [("MAX_NODES", 4), ("MAX_DEPTH", 2)])
def test_a_tree_past_the_limits_gives_way_to_the_prices_of_its_root(limit, value):
    instance = tree("seat")
    with mock.patch.object(proof, limit, value):
        result = solve(instance, gap=1e-5, certify=True)
    assert (result.status, result.certificate.complete) == (Status.OPTIMAL, False)
    assert verify(instance, result.certificate).bound == pytest.approx(result.certificate.bound)
    assert result.certificate.bound > 0.8 * result.objective


SEAT = {"branch": "seat", "user": 0, "subcarrier": 0}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format": 2}, "needs a newer wavebound"),
        ({"problem": "stdma"}, "not a certificate for the problem noma"),
        ({"nodes": []}, "list of 1 to"),
        ({"nodes": [{}] * (MAX_NODES + 1)}, "list of 1 to"),
        ({"nodes": [SEAT] * (MAX_DEPTH + 1) + [{}] * (MAX_DEPTH + 2)}, "deeper than the limit"),
        ({"nodes": [SEAT, {}]}, "too few to cover every part"),
        ({"nodes": [{}, {}]}, "node 1: lies beyond the end"),
        ({"nodes": [7]}, "node 0: is no object"),
        ({"nodes": [{"branch": ["x"]}]}, "branch must be one of seat, seats, fix"),
        ({"nodes": [SEAT | {"user": -1}, {}, {}]}, "user takes whole numbers from 0 to 6"),
        ({"nodes": [SEAT | {"user": True}, {}, {}]}, "user takes whole numbers"),
        ({"nodes": [{"demand": [1.0]}]}, r"shape \(1,\), and the instance needs \(7,\)"),
        ({"nodes": [{"demand": [math.nan] * 7}]}, "must be finite"),
        ({"nodes": [{"demand": [10**400] * 7}]}, "must be numbers"),
        ({"nodes": [{"demand": {"a": 1}}]}, "must be numbers"),
    ],
)
def test_a_malformed_one_is_refused_with_its_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        verify(tree("seat"), {"format": 1, "problem": "noma", "nodes": [{}]} | changes)


def test_only_exact_certifies():
    with pytest.raises(InputError, match="greedy gives no certificate"):
        solve(tree("seat"), "greedy", certify=True)
