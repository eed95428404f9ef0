import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from wavebound.solvers.engines.simplex import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    add_column,
    keep_columns,
    new_simplex,
    optimise,
    reduced_cost,
)

PENALTY = 100.0


def reference_value(matrix, cost, rhs, sense):
    rows = len(rhs)
    full = np.hstack([np.diag(-sense.astype(float)), np.eye(rows), matrix])
    costs = np.concatenate([np.zeros(rows), np.full(rows, PENALTY), cost])
    return linprog(costs, A_eq=full, b_eq=rhs).fun


def add(simplex, cost, column):
    rows = np.flatnonzero(column)
    return add_column(simplex, cost, rows, column[rows])


@given(seed=st.integers(0, 10**6), rows=st.integers(1, 70))
def test_warm_solves_of_degenerate_masters_agree_with_highs(seed, rows):
    rng = np.random.default_rng(seed)
    matrix = (rng.random((rows, 400)) < 0.15).astype(float)
    cost = rng.integers(1, 4, 400).astype(float)
    rhs = rng.integers(0, 3, rows).astype(float)
    sense = rng.choice([AT_LEAST, EQUAL, AT_MOST], rows)
    simplex = new_simplex(rhs, sense, PENALTY, 400, 400 * rows)
    for column in range(400):
        add(simplex, cost[column], matrix[:, column])
        if column % 50 == 49:
            value = optimise(simplex, 10**5)

    assert value == pytest.approx(reference_value(matrix, cost, rhs, sense), rel=1e-5, abs=1e-5)
    assert simplex.duals @ rhs == pytest.approx(value, rel=1e-5, abs=1e-5)
    assert (simplex.duals * sense >= 0).all()
    assert min(reduced_cost(simplex, j) for j in range(simplex.counts[0])) > -1e-6


def test_a_full_master_makes_room_and_keeps_its_optimum():
    simplex = new_simplex(np.ones(2), np.full(2, AT_LEAST), PENALTY, 3, 10)
    for cost, column in [(5.0, [1.0, 0.0]), (3.0, [1.0, 1.0]), (4.0, [0.0, 1.0])]:
        add(simplex, cost, np.array(column))
    assert add(simplex, 1.0, np.ones(2)) == -1
    assert optimise(simplex, 100) == 3.0

    assert keep_columns(simplex, np.zeros(7, dtype=bool)) < 7
    assert optimise(simplex, 100) == 3.0
    assert add(simplex, 1.0, np.ones(2)) >= 0
    assert optimise(simplex, 100) == 1.0
