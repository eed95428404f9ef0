import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.solvers.contract import assert_brackets, assert_matches_known, assert_solves, known_cases
from tests.solvers.interference.oracle import sum_rates
from tests.solvers.tiny import TOLERANCE, tiny_case
from wavebound.channel import Streams
from wavebound.solvers import solve, verify
from wavebound.solvers.interference import Scenario
from wavebound.solvers.interference.exact.levels import apex, signal_of

SEEDS = st.integers(0, 10**6)


@given(SEEDS)
def test_an_apex_and_its_ends_beat_every_level_between_them(seed):
    rng = np.random.default_rng(seed)
    low, high = np.sort(rng.choice([0, 1, *10 ** rng.uniform(-6, 0, 3)], 2, replace=False))
    sinr = 10 ** rng.uniform(-6, 9)
    top = apex(low, high, sinr / 1.5)
    signal, between = signal_of(top, sinr), low + (high - low) * np.logspace(-9, 0, 300)
    for lower_sinr in sinr * 10 ** -rng.uniform(0, 3, 5):
        price = lower_sinr / (1 + lower_sinr * rng.choice(between))
        corners = np.log1p(lower_sinr * np.array([low, signal, high])) - price * np.array(top)
        inside = np.log1p(lower_sinr * between) - price * between
        assert inside.max() <= corners.max() + 1e-13 * np.log1p(lower_sinr * high)


@given(SEEDS)
def test_exact_closes_any_gap_and_mmp_agrees(seed):
    instance, optimum = tiny_case("interference", seed)
    assert_solves(solve(instance, gap=0), optimum, TOLERANCE)
    assert_solves(solve(instance, "mmp", gap=0.01), optimum, TOLERANCE)


@pytest.mark.parametrize(("name", "instance", "known"), known_cases("interference"))
def test_known_cases(name, instance, known):
    assert_matches_known(solve(instance, gap=1e-8), known)


def test_a_power_between_the_ends_is_found_and_certified_by_closer_apexes():
    [(_, instance, _)] = [case for case in known_cases("interference") if case[0] == "inner_power"]
    result = solve(instance, gap=0, certify=True)
    assert 0.01 < min(result.solution.power_w) < 0.9
    assert max(node.get("inner", 0) for node in json.loads(result.certificate.json)["nodes"]) > 9
    assert verify(instance, result.certificate).bound == pytest.approx(result.objective, rel=1e-8)


@pytest.mark.parametrize("noise_w", [1, 0.01])
def test_exact_and_mmp_agree_on_eight_links(noise_w):
    for sample in range(3):
        instance = Scenario(links=8, noise_w=noise_w, weight={"uniform": [0.5, 1]}).draw(
            Streams(1, sample)
        )
        assert_solves(solve(instance, "mmp", gap=0.02), solve(instance, gap=0).objective)


def test_mmp_keeps_its_bounds_when_its_queue_is_full():
    instance = Scenario(links=12).draw(Streams(1))
    result = solve(instance, "mmp", options={"queue_mb": 0.05})
    assert "queue has filled" in result.message
    assert_brackets(result, solve(instance, gap=0).objective)


def test_wmmse_takes_the_steps_of_its_paper():
    instance = Scenario(links=6, weight={"uniform": [0.5, 2]}, noise_w=0.1).draw(Streams(1))
    direct, amplitude = np.sqrt(instance.gain.diagonal()), np.ones(6)
    for _ in range(7):
        receiver = direct * amplitude / (instance.gain @ amplitude**2 + instance.noise_w)
        weight = instance.weight / (1 - receiver * direct * amplitude)
        amplitude = np.minimum(
            weight * receiver * direct / (weight * receiver**2 @ instance.gain), 1
        )
    for solver, options in (("wmmse", {"tolerance_bps_hz": 0}), ("fplinq", {})):
        result = solve(instance, solver, options=options | {"iterations": 7})
        assert result.solution.power_w == pytest.approx(amplitude**2)
        assert result.objective == pytest.approx(sum_rates(instance, amplitude**2))


def test_greedy_is_nearer_to_the_optimum_than_wmmse():
    instances = [Scenario(links=12, noise_w=0.01).draw(Streams(1, drop)) for drop in range(20)]
    exact, greedy, wmmse = (
        sum(solve(instance, solver).objective for instance in instances)
        for solver in ("exact", "greedy", "wmmse")
    )
    assert wmmse < 0.97 * exact < 0.995 * exact < greedy
