import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from wavebound.runner.execution.backlog import Backlog


def sizes_for(task_s, batches=12):
    backlog, sizes = Backlog([np.arange(10**6)]), []
    for _ in range(batches):
        sizes.append(backlog.take(0.4, workers=2).positions.size)
        backlog.observe(0, sizes[-1], sizes[-1] * task_s)
    return sizes


def test_batches_start_small_and_grow_to_their_time():
    assert sizes_for(0.004)[:4] == [1, 4, 16, 64]
    assert sizes_for(0.004)[-1] in (99, 100)
    assert set(sizes_for(5.0)) == {1}


@given(st.integers(0, 10**6))
def test_no_task_is_lost_or_doubled_whatever_comes_back(seed):
    rng = np.random.default_rng(seed)
    backlog, finished = Backlog([np.arange(50), np.arange(0), np.arange(0, 50, 2)]), []
    while backlog:
        lot = backlog.take(0.4, workers=3)
        done = int(rng.integers(lot.positions.size + 1))
        finished += [(lot.solver, position) for position in lot.positions[:done]]
        backlog.observe(lot.solver, done, rng.exponential(0.05))
        backlog.put_back(lot.solver, lot.positions[done:])
    assert sorted(finished) == [(0, p) for p in range(50)] + [(2, p) for p in range(0, 50, 2)]
