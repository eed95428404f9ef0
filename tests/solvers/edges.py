"""Instances at the edges of feasibility, and what every method owes on them.

Each problem's module `edges` has

- `planted(dice)`: an instance whose constraints hold for one solution with equality, or miss by
  about the checker's slack; and that solution;
- `optima(instance)`: the oracle's optimum just inside the checker's slack, and just outside.

`python -m tests.solvers.edges COUNT [FIRST_SEED]` tries so many of each problem.
"""

import importlib
import sys
from collections import Counter
from contextlib import nullcontext

import numpy as np

from tests.solvers.large import as_if_large
from wavebound.solvers import Status, Violation, solve
from wavebound.solvers.core.tolerances import FEASIBILITY
from wavebound.solvers.problems import PROBLEM_NAMES, find_problem

SLACKS = (0.999 * FEASIBILITY, 1.001 * FEASIBILITY)
OFFSETS = (0, 0, 0, 1e-15, 1e-11, 1e-8, 3e-7, 9e-7, 1e-6, 1.1e-6, 1.9e-6, 2e-6, 2.1e-6, -1e-8, -0.1)


class Dice:
    """The random choices that all problems' edge cases share."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self._single = self.rng.random() < 0.3

    def gains(self, shape):
        """Ordinary, tied, whole, or over twelve orders of magnitude."""
        rng = self.rng
        return [
            rng.exponential(size=shape),
            np.ones(shape),
            rng.choice([1.0, 3.0, 7.0], shape),
            rng.exponential(size=shape[-1]) * np.ones(shape),
            10 ** rng.uniform(-6, 6, shape),
            10 ** rng.uniform(-6, 6, shape),
        ][rng.integers(6)]

    def need(self, reached):
        return reached * (1 + self._offsets(reached))

    def limit(self, used):
        return used * (1 - self._offsets(used))

    def saved(self, kind, **fields):
        """The instance, at times as if it had been saved in single precision."""
        for name, value in fields.items():
            if self._single and np.asarray(value).dtype.kind == "f":
                fields[name] = np.asarray(value, np.float32).astype(float)
        return kind(**fields)

    def _offsets(self, values):
        each = np.shape(values) if self.rng.random() < 0.5 else ()
        return self.rng.choice(OFFSETS, each) * (self.rng.random() < 0.7)


def assert_holds_at_the_edge(name, seed, methods):
    """Returns the results."""
    problem, edges = find_problem(name), importlib.import_module(f"tests.solvers.{name}.edges")
    instance, witness = edges.planted(Dice(seed))
    sign, witness = problem.sense.sign, problem.solution.from_dict(witness)
    inside, outside = (np.inf if each is None else sign * each for each in edges.optima(instance))
    try:
        problem.check(instance, witness)
        known = sign * (problem.without_slack or problem.check)(instance, witness)
    except Violation:
        known = np.inf

    results = [
        solve(instance, each, gap=0, time_limit_s=10 if each == "exact" else 0.2)
        for each in methods
    ]
    for result in results:
        declined = "declines" in (result.message or "") and result.solver != "exact"
        assert declined or not result.status.failed, (
            result.solver,
            result.traceback or result.message,
        )
        bound = result.lower_bound if sign > 0 else result.upper_bound
        bound = (
            np.inf
            if result.status is Status.INFEASIBLE
            else -np.inf
            if bound is None
            else sign * bound
        )
        # What a MIP solver proves holds to its own tolerance.
        tolerance = edges.TOLERANCE if result.solver == "exact" else max(edges.TOLERANCE, 2e-7)
        assert _at_most(bound, min(inside, known), tolerance), (result.solver, bound, inside, known)
        if result.objective is not None:
            assert _at_most(outside, sign * result.objective, edges.ORACLE_ERROR), result.solver
        if result.solver == "exact" and result.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            assert result.message or result.seconds >= 10, "exact stopped early without a reason"
            assert inside != outside or (result.gap or 1) < 1e-7, result.message
    return results


def _at_most(value, limit, tolerance):
    return value <= limit or value - limit <= tolerance * abs(limit) < np.inf


def _try_many(count, first_seed=0):
    for name in PROBLEM_NAMES:
        tally, every = Counter(), [method.name for method in find_problem(name).methods]
        for seed in range(first_seed, first_seed + count):
            try:
                with as_if_large() if seed % 4 == 1 else nullcontext():
                    methods = every if seed % 20 == 0 else every[:2]
                    results = assert_holds_at_the_edge(name, seed, methods)
                tally[results[0].status.value] += 1
            except AssertionError as error:
                tally["wrong"] += 1
                print(name, seed, error, flush=True)
        print(name, dict(tally), flush=True)


if __name__ == "__main__":
    _try_many(*map(int, sys.argv[1:]))
