"""The clique rows, against their definition and against every way to fill a slot."""

import itertools

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from tests.solvers.scfdma.oracle import new_planner, random_instance
from wavebound.solvers.engines.columns import Columns
from wavebound.solvers.scfdma.exact.cliques import (
    clique_charges,
    containing_prices,
    plan_spans,
    sorted_cliques,
    violated_cliques,
    with_cliques,
)


def runs(subcarriers):
    return list(itertools.combinations(range(subcarriers + 1), 2))


def one_slot_plans(users, blocks, subcarriers):
    taken = [[first <= cell < end for cell in range(subcarriers)] for first, end in blocks]
    return Columns.of_rows(np.zeros(len(users)), np.array(taken))._replace(user=np.array(users))


def test_no_schedule_has_two_members_of_a_clique():
    table = np.array([(0, user, *run) for user in range(3) for run in runs(4)])
    fullest = 0
    for blocks in itertools.product([(0, 0), *runs(4)], repeat=3):
        columns = with_cliques(one_slot_plans(range(3), blocks, 4), sorted_cliques(1, table), 4)
        load = np.bincount(columns.row, minlength=4)
        if load[:4].max() <= 1:
            fullest = max(fullest, load[4:].max(initial=0))
    assert fullest == 1


@given(st.integers(0, 10**6))
def test_a_block_pays_for_the_cliques_that_it_belongs_to(seed):
    planner, rng = new_planner(random_instance(seed, 3, 6, 2)), np.random.default_rng(seed)
    assume(planner.users)
    slots, subcarriers = planner.instance.slots, planner.instance.subcarriers
    table = np.array(
        [
            (t, u, *run)
            for t in range(slots)
            for u in range(planner.users)
            for run in runs(subcarriers)
        ]
    )
    cliques, prices = sorted_cliques(slots, table), rng.random(len(table))
    containing = containing_prices(cliques, prices, subcarriers)
    slot, owner, first, end = table.T
    for user, blocks in enumerate(planner.blocks):
        meets = (blocks.first[:, None] < end) & (blocks.end[:, None] > first)
        contains = (blocks.first[:, None] <= first) & (blocks.end[:, None] >= end)
        in_slot = np.arange(slots).repeat(np.diff(blocks.start))[:, None] == slot
        owed = (in_slot & np.where(owner == user, meets, contains)) @ prices
        assert clique_charges(blocks, user, cliques, prices, containing) == pytest.approx(owed)


def test_half_a_wide_block_beside_a_user_who_always_sends_is_cut_off():
    columns, weights = one_slot_plans([0, 1, 1], [(0, 2), (0, 1), (1, 2)], 2), np.full(3, 0.5)
    found = violated_cliques(plan_spans(columns, 1, 2), columns.user, weights, 2)
    assert found.tolist() == [[0, 1, 0, 2]]
