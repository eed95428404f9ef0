"""The judge believes a solver's bounds, but nothing that contradicts its own check."""

import numpy as np
import pytest

from wavebound.solvers.core import clock
from wavebound.solvers.core.budget import Budget
from wavebound.solvers.core.judge import run_solver
from wavebound.solvers.core.problem import Solver
from wavebound.solvers.core.progress import Progress
from wavebound.solvers.problems import find_problem
from wavebound.solvers.scfdma import Instance, Solution

INSTANCE = Instance(
    gain_to_noise=np.full((1, 1, 1), 1e9),
    demand_bits=1,
    user_power_w=1,
    subcarrier_power_w=1,
    subcarrier_bandwidth_hz=1,
    slot_s=1,
)
ONE_WATT = Solution.from_dict({"blocks": [{"user": 0, "slot": 0, "first": 0, "last": 0}]})


def budget(gap=0.01):
    return Budget(60, gap, np.random.default_rng(0))


def judged(solution, bound):
    def run(instance, progress):
        if solution:
            progress.offer(0.123, solution)
        progress.prove(bound)

    return run_solver(find_problem("scfdma"), Solver("claimant", run), INSTANCE, budget())


@pytest.mark.parametrize(
    ("solution", "bound", "expected"),
    [
        (ONE_WATT, 0.995, ("optimal", 0.995, 1.0)),
        (ONE_WATT, 1 + 1e-9, ("optimal", 1.0, 1.0)),
        (ONE_WATT, 0.5, ("feasible", 0.5, 1.0)),
        (ONE_WATT, -np.inf, ("feasible", None, 1.0)),
        (ONE_WATT, np.nan, ("feasible", None, 1.0)),
        (ONE_WATT, 1.1, ("invalid", None, None)),
        (ONE_WATT, np.inf, ("invalid", None, None)),
        (Solution(blocks=()), 0.5, ("invalid", None, None)),
        (None, 0.5, ("unknown", 0.5, None)),
        (None, np.inf, ("infeasible", None, None)),
    ],
)
def test_the_status_follows_from_the_checked_objective_and_the_bound(solution, bound, expected):
    result = judged(solution, bound)
    assert (result.status, result.lower_bound, result.upper_bound) == expected


def test_a_long_trace_is_thinned_but_keeps_its_ends():
    progress = Progress(budget())
    for bound in range(5000):
        progress.prove(bound)
    assert len(progress.trace) <= 256
    assert (progress.trace[0].lower_bound, progress.trace[-1].lower_bound) == (0, 4999)


def test_the_clock_leaves_out_pauses(monkeypatch):
    wall_s = iter([0.0, 1.0, 2.0, 5.0, 11.0, 13.0])
    monkeypatch.setattr(clock, "_paused_total_s", 0.0)
    monkeypatch.setattr(clock, "time", type("time", (), {"perf_counter": wall_s.__next__}))
    running = budget()
    clock.pause()
    clock.pause()
    clock.resume()
    clock.resume()
    assert running.elapsed_s == 3.0
