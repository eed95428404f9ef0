"""The market's engines, on an assignment problem whose optimum is that of its LP."""

import math

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from wavebound.solvers.core.budget import Budget
from wavebound.solvers.core.progress import Progress
from wavebound.solvers.core.solution import BaseSolution
from wavebound.solvers.engines.columns import Columns, charges, take_columns, usage
from wavebound.solvers.engines.market import Trading
from wavebound.solvers.engines.stall import Stall


class Assignment:
    """Each user needs one good."""

    def __init__(self, cost, progress):
        self.cost, self.progress, self.goods = cost, progress, cost.shape[1]

    @property
    def cutoff(self):
        return self.progress.cutoff

    def scales(self, prices):
        return np.full(self.goods, 0.05)

    def survey(self, prices):
        return (self.cost + prices).min(axis=1).sum() - prices.sum(), self.bids(prices[None])

    def prove(self, bound):
        self.progress.prove(bound)

    def bids(self, prices):
        taken = np.eye(self.goods)[(self.cost + prices).argmin(axis=1)]
        return Columns.of_rows((self.cost * taken).sum(axis=1), taken)

    def settle(self, favourites, owner, prices):
        if np.unique(favourites.row).size == len(self.cost):
            self.progress.offer(favourites.cost.sum(), BaseSolution())


@pytest.mark.parametrize("seed", range(5))
def test_trading_closes_in_on_the_optimum_from_both_sides(seed):
    rng = np.random.default_rng(seed)
    cost = 1 + rng.random((20, 22)) + rng.random(22)
    optimum = cost[linear_sum_assignment(cost)].sum()
    progress = Progress(Budget(math.inf, 1e-3, rng))
    market = Assignment(cost, progress)
    assert market.survey(np.zeros(22))[0] < 0.95 * optimum
    Trading(market, np.zeros(22), progress).run(patience=4)
    assert 0.997 * optimum <= progress.bound <= optimum * (1 + 1e-12)
    assert optimum * (1 - 1e-12) <= progress.value <= 1.003 * optimum


def test_columns_compute_what_their_matrix_does():
    rng = np.random.default_rng(0)
    matrix = rng.random((4, 6)) * (rng.random((4, 6)) < 0.5)
    columns, prices = Columns.of_rows(np.arange(4.0), matrix), rng.random((4, 6))
    assert charges(columns, prices) == pytest.approx((matrix * prices).sum(axis=1))
    assert charges(columns, prices[:1]) == pytest.approx(matrix @ prices[0])
    some = take_columns(columns.then(columns), np.array([6, 1]))
    assert (some.user.tolist(), some.cost.tolist()) == ([2, 1], [2, 1])
    assert usage(some, np.array([0.5, 2]), 1, 6)[0] == pytest.approx(matrix[2] / 2 + 2 * matrix[1])


def steps_until_stalled(bounds, cutoff, patience=3):
    stall = Stall(patience)
    return next((step for step, b in enumerate(bounds, 1) if stall.stalled(b, cutoff)), None)


def test_a_bound_that_keeps_closing_the_gap_has_not_stalled():
    assert steps_until_stalled(100 - 0.9 ** np.arange(100), cutoff=100) is None


@pytest.mark.parametrize("bounds", [[99.0] * 9, [99.0, 98, 99, 97, 99], [-math.inf] * 9])
def test_a_bound_that_stands_or_wavers_has_stalled_after_the_patience(bounds):
    assert steps_until_stalled(bounds, cutoff=100) == 4


def test_long_success_earns_a_longer_pause():
    assert steps_until_stalled([*np.linspace(99, 99.5, 30), *[99.5] * 99], cutoff=100) > 40


def test_without_a_solution_steady_gains_are_no_stall():
    assert steps_until_stalled(np.linspace(90, 99, 30), cutoff=math.inf) is None
