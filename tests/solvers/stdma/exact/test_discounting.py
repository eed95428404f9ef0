"""The proof from rough prices, against the LP over all groups."""

import dataclasses
import math
from unittest import mock

import numpy as np
import pytest

from tests.solvers.contract import ticking_clock
from tests.solvers.stdma.oracle import drawn, optimum
from wavebound.solvers.core.budget import Budget
from wavebound.solvers.core.progress import Progress
from wavebound.solvers.stdma.exact import group_search
from wavebound.solvers.stdma.exact.discounting import prove_by_discounts
from wavebound.solvers.stdma.exact.schedule import Frame


@pytest.mark.parametrize("drop", range(6))
def test_any_prices_give_a_true_bound_also_when_links_are_shed(drop):
    instance, rng = (
        dataclasses.replace(drawn(drop, links=14), integer=False),
        np.random.default_rng(drop),
    )
    prices, bounds = rng.uniform(0.2, 0.9, 14), set()
    for ticks in (*range(4, 60, 4), 10**6):
        progress = Progress(Budget(math.inf, 0.0, rng))
        with ticking_clock(), mock.patch.object(group_search, "_NODES_PER_STEP", 2):
            prove_by_discounts(
                Frame(instance, progress), prices, np.zeros((0, 14), np.bool_), ticks
            )
        bounds.add(progress.bound)
    assert progress.bound > 0
    assert max(bounds) <= optimum(instance) * (1 + 1e-9)
    assert len(bounds - {-math.inf}) > 1
