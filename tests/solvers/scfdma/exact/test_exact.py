import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tests.solvers.contract import (
    assert_brackets,
    assert_matches_known,
    assert_solves,
    known_cases,
    ticking_clock,
)
from tests.solvers.scfdma.oracle import least_power_w, new_planner, plain_instance, random_instance
from wavebound.channel.streams import Streams
from wavebound.solvers import Status, check, solve
from wavebound.solvers.core.budget import Budget
from wavebound.solvers.core.progress import Progress
from wavebound.solvers.scfdma import Scenario
from wavebound.solvers.scfdma.exact import branch_and_price, exact
from wavebound.solvers.scfdma.exact.packing import search_packings

SEEDS = st.integers(0, 10**6)


@pytest.fixture
def no_negotiation(monkeypatch):
    """Leaves all the work to the bounds and the tree."""
    for module in (exact, branch_and_price):
        monkeypatch.setattr(module, "negotiate", lambda *arguments: [])


@pytest.mark.parametrize(("name", "instance", "known"), known_cases("scfdma"))
def test_known_cases(name, instance, known):
    assert_matches_known(solve(instance, gap=0), known)


@given(SEEDS)
def test_it_agrees_with_exhaustive_search(seed):
    instance = random_instance(seed)
    assert_solves(solve(instance, gap=0), least_power_w(instance), 1e-9)


@pytest.mark.usefixtures("no_negotiation")
def test_the_tree_alone_agrees_with_exhaustive_search(monkeypatch):
    monkeypatch.setattr(branch_and_price, "_SPARE_COLUMNS_PER_USER", 0)  # Trims at most nodes.
    branched = 0
    for seed in range(60):
        instance = random_instance(seed, 5, 6, 2)
        if not instance.demand_bits.any():
            continue
        result = solve(instance, gap=0)
        assert_solves(result, least_power_w(instance), 1e-9)
        branched += result.counters.get("nodes", 0) > 1
    assert branched


def test_branching_proves_infeasibility_where_the_master_lp_is_feasible():
    # The first user needs either half of the band, and each half is another's only choice.
    gains = np.array([[3, 1, 1, 3], [1, 1, 0, 0], [0, 0, 1, 1]], float)[:, :, None]
    instance = plain_instance(gains, demand_bits=[3, 1, 1], user_power_w=4)
    assert least_power_w(instance) is None
    result = solve(instance)
    assert result.status is Status.INFEASIBLE
    assert result.counters["nodes"] > 1


def test_a_band_with_too_few_cells_is_proven_infeasible_without_a_tree():
    sizes = {"users": 12, "subcarriers": 30, "slots": 6, "demand_bits": 3500, "extra_gain_db": 60}
    result = solve(Scenario.parse(sizes).draw(Streams(0)))
    assert result.status is Status.INFEASIBLE
    assert "nodes" not in result.counters


@given(SEEDS, st.integers(1, 400))
def test_its_claims_hold_whenever_the_deadline_strikes(seed, ticks):
    instance = random_instance(seed)
    with ticking_clock():
        result = solve(instance, time_limit_s=ticks, gap=0)
    assert_brackets(result, least_power_w(instance))


@pytest.mark.usefixtures("no_negotiation")
def test_the_trees_claims_hold_whenever_the_deadline_strikes():
    instance = random_instance(48, 5, 6, 2)
    optimum = least_power_w(instance)
    for ticks in range(1, 700, 17):
        with ticking_clock():
            result = solve(instance, time_limit_s=ticks, gap=0)
        assert_brackets(result, optimum)
    assert result.counters["nodes"] > 1


def test_a_crowded_instance_gets_the_same_optimum_on_every_run():
    sizes = {"subcarriers": 20, "slots": 10, "demand_bits": 3000, "extra_gain_db": 60}
    instance = Scenario.parse(sizes).draw(Streams(1))
    first, second = solve(instance, gap=0), solve(instance, gap=0)
    assert first.status is Status.OPTIMAL
    assert first.solution == second.solution


def wide_ranging_instance(seed):
    """Crowded, with gains over up to ten orders of magnitude."""
    rng = np.random.default_rng(seed)
    shape = rng.integers(2, 6), rng.integers(3, 9), rng.integers(1, 5)
    orders = rng.choice([1, 4, 10])
    gain = 10 ** rng.uniform(4 - orders / 2, 4 + orders / 2, shape) * (rng.random(shape) > 0.1)
    fair_bits = 7.5 * np.log2(1 + 0.01 * gain).sum(axis=(1, 2)) / shape[0]
    return {
        "problem": "scfdma",
        "gain_to_noise": gain,
        "demand_bits": fair_bits * rng.uniform(0.2, 1.3, shape[0]),
        "user_power_w": rng.choice([0.2, 0.025, 0.013], shape[0]),
        "subcarrier_power_w": 0.01,
        "subcarrier_bandwidth_hz": 15e3,
        "slot_s": 5e-4,
    }


@pytest.mark.parametrize("backend", ["highs", "scip", "cp_sat"])
@pytest.mark.parametrize("seed", [30, 63, 516])
def test_every_back_end_agrees_where_a_presolve_can_cut_off_the_optimum(seed, backend):
    instance = wide_ranging_instance(seed)
    optimum = solve(instance, gap=0).objective
    assert_solves(solve(instance, "ip", options={"backend": backend}), optimum)


def test_trying_all_plans_settles_what_branching_takes_long_for():
    result = solve(wide_ranging_instance(336), gap=0)
    assert (result.status, "packing_s" in result.counters) == (Status.INFEASIBLE, True)


@settings(max_examples=200)
@given(SEEDS)
def test_trying_all_plans_agrees_with_exhaustive_search(seed):
    instance = random_instance(seed)
    assume(instance.demand_bits.any())
    planner, progress = new_planner(instance), Progress(Budget(60, 0, np.random.default_rng(0)))
    infeasible = search_packings(planner, progress, 10**7)
    assert infeasible == (least_power_w(instance) is None)
    assert infeasible or check(instance, progress.solution) == pytest.approx(progress.value)
