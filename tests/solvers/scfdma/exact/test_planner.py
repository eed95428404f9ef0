"""Pricing, against the list of all plans."""

import itertools
import math
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.solvers.scfdma.oracle import all_plans, new_planner, random_instance
from wavebound.channel.streams import Streams
from wavebound.solvers import solve
from wavebound.solvers.core.tolerances import LEAST
from wavebound.solvers.scfdma import Scenario
from wavebound.solvers.scfdma.exact import blocks
from wavebound.solvers.scfdma.exact.costs import Costs
from wavebound.solvers.scfdma.exact.fronts import BANNED, FREE, REQUIRED
from wavebound.solvers.scfdma.paper.local_search import best_neighbour

SEEDS = st.integers(0, 10**6)


def priced_plans(planner, user, prices):
    """For every plan, whether it has each cell, and its cost with prices."""
    plans = all_plans(planner.instance, planner.costs.senders[user])
    masks, costs_w = np.array(plans).reshape(-1, 2).T
    has = masks.astype(int)[:, None] >> np.arange(planner.cells) & 1 == 1
    return has, costs_w / planner.costs.unit_w + has @ prices


def random_prices(planner, rng):
    return rng.exponential(size=planner.cells) * (rng.random(planner.cells) < 0.6)


@given(SEEDS)
def test_the_cheapest_plan_is_the_best_of_all_that_avoid_banned_cells(seed):
    planner, rng = new_planner(random_instance(seed, 2, 4, 3)), np.random.default_rng(seed)
    for user in range(planner.users):
        prices = random_prices(planner, rng)
        rules = rng.choice([FREE, BANNED], planner.cells, p=[0.9, 0.1]).astype(np.int8)
        has, sums = priced_plans(planner, user, prices)
        least = sums[~has[:, rules == BANNED].any(axis=1)].min(initial=math.inf)
        plan, bound = planner.cheapest(user, prices, rules)
        assert bound == pytest.approx(least, rel=1e-9)
        if plan is not None:
            assert plan.keeps(rules)
            assert plan.cost + prices[plan.cells].sum() == pytest.approx(least, rel=1e-9)


@settings(max_examples=150)
@given(SEEDS)
def test_the_knapsack_is_exact_where_a_required_cell_leaves_a_slot_no_silence(seed):
    planner, rng = new_planner(random_instance(seed, 2, 4, 3)), np.random.default_rng(seed)
    for own in planner.blocks:
        prices, rules = random_prices(planner, rng), np.full(planner.cells, FREE, np.int8)
        rules[cell := rng.integers(planner.cells)], prices[cell] = REQUIRED, rng.choice([0, 1, 20])
        if (fronts := planner.fronts(own, prices, rules=rules)) is not None:
            choices = np.array(list(itertools.product(*map(range, fronts.start, fronts.start[1:]))))
            enough = choices[fronts.share[choices].sum(axis=1) >= LEAST]
            least = fronts.cost[enough].sum(axis=1).min(initial=math.inf)
            assert planner.solve_knapsack(fronts, 8192)[1] == pytest.approx(least, rel=1e-9)


def test_few_states_and_a_tie_break_weaken_the_bound_but_never_void_it():
    sizes = {"users": 8, "subcarriers": 30, "slots": 20, "demand_bits": 3000, "extra_gain_db": 60}
    planner = new_planner(Scenario.parse(sizes).draw(Streams(0)))
    prices = 0.05 * np.random.default_rng(0).random(planner.cells)
    for shortcut in ({"max_states": 4}, {"tie_break": 1e-3}):
        weaker = 0
        for user in range(planner.users):
            plan, least = planner.cheapest(user, prices)
            assert plan.cost + prices[plan.cells].sum() == pytest.approx(least)
            rough, bound = planner.cheapest(user, prices, **shortcut)
            assert bound - 1e-9 <= least <= rough.cost + prices[rough.cells].sum() + 1e-9
            weaker += bound < least - 1e-6
        assert weaker


@given(SEEDS, st.integers(1, 3))
def test_the_best_neighbour_is_the_best_of_all_plans_so_few_slots_away(seed, changes):
    planner, rng = new_planner(random_instance(seed, 2, 3, 4)), np.random.default_rng(seed)
    for user in range(planner.users):
        if (plan := planner.rounded(user, random_prices(planner, rng), 0.0)) is None:
            continue
        prices = random_prices(planner, rng)
        has, sums = priced_plans(planner, user, prices)
        differs = has != (planner.load([plan]) > 0)
        near = differs.reshape(len(has), planner.instance.slots, -1).any(axis=2).sum(axis=1)
        best = best_neighbour(planner, plan, prices, changes) or plan
        found = best.cost + prices[best.cells].sum()
        assert found == pytest.approx(sums[near <= changes].min(), abs=1e-4)


@pytest.mark.parametrize(
    ("user_power_w", "step_w"),
    [(0.2, 0.01), (0.025, 0.005), (0.004, 0.004), (0.0199526, 0.0), (7.77777, 0.01)],
)
def test_bounds_round_only_to_a_step_that_divides_every_cost(user_power_w, step_w):
    costs = Costs(Scenario(subcarriers=30, user_power_w=user_power_w).draw(Streams(0)))
    assert costs.step * costs.unit_w == pytest.approx(step_w)


def test_a_table_of_blocks_past_the_memory_is_declined(monkeypatch):
    monkeypatch.setattr(blocks, "memory", lambda: SimpleNamespace(free_mb=100))
    instance = Scenario(users=1, subcarriers=5000, slots=1).draw(Streams(0))
    assert "GB of memory" in solve(instance, "greedy").message
