import itertools
import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from wavebound.solvers.core.budget import Budget
from wavebound.solvers.core.progress import Progress
from wavebound.solvers.core.result import Sense
from wavebound.solvers.engines.tree import Branch, search_tree


def fresh(gap=0.0, sense=Sense.MINIMISE):
    return Progress(Budget(60, gap, np.random.default_rng(0)), sense)


@given(
    seed=st.integers(0, 10**6),
    order=st.sampled_from(["best", "dive", "depth"]),
    gap=st.sampled_from([0, 0.2]),
    max_nodes=st.sampled_from([0, 3, 20, math.inf]),
)
def test_a_knapsack_is_bracketed_wherever_the_search_stops(seed, order, gap, max_nodes):
    profit, size = np.random.default_rng(seed).uniform(1, 9, (2, 7))
    optimum = max(profit @ x for x in itertools.product([0, 1], repeat=7) if size @ x <= 15)
    progress = fresh(gap, Sense.MAXIMISE)

    def expand(taken, bound):
        depth = len(taken)
        if size[:depth] @ taken > 15:
            return []
        value = profit[:depth] @ taken
        progress.offer(value, taken)
        rest = profit[depth + 1 :].sum()
        takes = (1, 0) if depth < 7 else ()
        return [Branch(value + take * profit[depth] + rest, (*taken, take)) for take in takes]

    search_tree(Branch(profit.sum(), ()), expand, progress, order=order, max_nodes=max_nodes)
    assert progress.value - 1e-9 <= optimum <= progress.bound + 1e-9
    assert progress.done or max_nodes < math.inf


def test_an_exhausted_tree_without_a_solution_proves_infeasibility():
    progress = fresh()
    search_tree(Branch(0.0, "root"), lambda node, bound: [], progress)
    assert progress.infeasible


def test_a_branch_that_was_left_limits_the_bound():
    progress = fresh()
    search_tree(Branch(0.0, "root"), lambda node, bound: [Branch(2.0)], progress)
    assert progress.bound == 2.0


def test_a_heuristic_search_claims_nothing():
    progress = fresh()
    search_tree(Branch(0.0, "root"), lambda node, bound: [], progress, proves=False)
    assert progress.bound == -math.inf
