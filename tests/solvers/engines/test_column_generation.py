"""The loop on a fractional set cover, whose pricing is a scan of all subsets."""

import numpy as np
import pytest
from scipy.optimize import linprog

from wavebound.solvers.core.budget import Budget
from wavebound.solvers.core.progress import Progress
from wavebound.solvers.engines.column_generation import Pricing, generate_columns
from wavebound.solvers.engines.master import Column, Master
from wavebound.solvers.engines.stabilisation import BoxStep, Smoothing

ROWS = 8
SUBSETS = (np.random.default_rng(0).random((60, ROWS)) < 0.35).astype(float)


def run(stabiliser_for, proves=True):
    master = Master(np.ones(ROWS), np.full(ROWS, np.inf))
    master.add_auxiliary(np.arange(ROWS), 1.0, 10.0)

    def price(duals):
        best = int(np.argmax(SUBSETS @ duals))
        rows = np.flatnonzero(SUBSETS[best])
        farley_bound = duals.sum() / max(1.0, SUBSETS[best] @ duals)
        columns = [Column(best, 1.0, rows, np.ones(rows.size))]
        return Pricing(columns, farley_bound) if proves else Pricing(columns)

    progress = Progress(Budget(60, 0, np.random.default_rng(0)))
    return list(generate_columns(master, price, progress, stabiliser_for(master)))


@pytest.mark.parametrize(
    "stabiliser_for",
    [
        lambda master: None,
        lambda master: Smoothing(0.9),
        lambda master: BoxStep(master, np.arange(ROWS), 0.05),
    ],
    ids=["plain", "smoothing", "box step"],
)
def test_every_bound_is_valid_and_the_last_is_the_lp_value(stabiliser_for):
    optimum = linprog(np.ones(60), A_ub=-SUBSETS.T, b_ub=-np.ones(ROWS)).fun
    iterations = run(stabiliser_for)
    assert all(iteration.bound <= optimum + 1e-9 for iteration in iterations)
    assert iterations[-1].converged
    assert iterations[-1].bound == pytest.approx(optimum)


def test_heuristic_pricing_proves_nothing_even_at_convergence():
    last = run(lambda master: None, proves=False)[-1]
    assert last.converged
    assert last.bound == -np.inf
