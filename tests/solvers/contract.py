"""What every solver owes its users, as assertions for the problems' tests."""

import itertools
import json
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

from wavebound.solvers import Status
from wavebound.solvers.core import clock


def assert_brackets(result, optimum, tolerance=1e-7):
    """No claim of `result` contradicts `optimum`, which is None for an infeasible instance."""
    assert not result.status.failed, result.traceback or result.message
    if optimum is None:
        assert result.status in (Status.INFEASIBLE, Status.UNKNOWN)
        return
    assert result.status is not Status.INFEASIBLE
    slack = tolerance * abs(optimum)
    for point in (result, *result.trace):
        assert point.lower_bound is None or point.lower_bound <= optimum + slack
        assert point.upper_bound is None or point.upper_bound >= optimum - slack


def assert_solves(result, optimum, tolerance=1e-7):
    """`result` brackets `optimum`, and has closed its gap or proven infeasibility."""
    assert_brackets(result, optimum, tolerance)
    assert result.status is (Status.INFEASIBLE if optimum is None else Status.OPTIMAL)


def assert_matches_known(result, known):
    """`result` is solved, and its bounds overlap the known ones."""
    assert result.status == known["status"], result.traceback or result.message
    if result.status is Status.OPTIMAL:
        assert result.lower_bound <= known["upper"] * (1 + 1e-7)
        assert result.upper_bound >= known["lower"] * (1 - 1e-7)


def known_cases(problem):
    """(name, instance, known answer) for each file in a problem's folder `cases`."""
    folder = Path(__file__).parent / problem / "cases"
    expected = json.loads((folder / "expected.json").read_text())
    return [
        (name, json.loads((folder / f"{name}.json").read_text()), known)
        for name, known in expected.items()
    ]


@contextmanager
def ticking_clock(tick_s=1.0):
    """Each look at the clock takes `tick_s`, so a deadline strikes at a repeatable step."""
    with mock.patch.object(clock, "now_s", itertools.count(0.0, tick_s).__next__):
        yield
