"""Runs one task in this process: make the instance, solve it, check the answer."""

import resource
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ...channel.streams import Streams
from ...solvers.core.budget import Budget
from ...solvers.core.instance import BaseInstance, Quantity
from ...solvers.core.judge import failure, run_solver
from ...solvers.core.own import own_metrics, own_solver
from ...solvers.core.problem import Solver
from ...solvers.core.result import Result, Status
from ...solvers.problems import find_problem
from ...solvers.solving import solver_rng, warm_up
from ..files.file_root import FileRoot
from ..files.instances import read_instance
from ..own.loading import load_function
from ..spec.job import InstanceKey, JobSolver, Setting


@dataclass(frozen=True)
class Batch:
    """One solver on some instances. It holds keys only: workers make the instances."""

    solver: JobSolver
    keys: list[InstanceKey]


class Outcome(NamedTuple):
    result: Result
    quantity: Quantity | None = None
    instance_digest: str | None = None
    cpu_seconds: float | None = None
    peak_memory_mb: float | None = None


def make_instance(key: InstanceKey, seed: int, root: FileRoot) -> BaseInstance:
    point = key.point
    if point.instance is not None:
        return point.instance
    if point.scenario is not None:
        return point.scenario.draw(Streams(seed, key.drop, key.sample))
    assert point.path is not None
    instance = read_instance(root / point.path)
    if instance.digest() != point.digest:
        raise RuntimeError(f"{point.file_name} was edited while the job ran; run the job again")
    return instance


class TaskRunner:
    """Runs the tasks of one job, and keeps their solvers loaded."""

    def __init__(self, setting: Setting, root: FileRoot) -> None:
        self._setting = setting
        self._root = root
        self._problem = find_problem(setting.problem)
        self._solvers: dict[str, Solver | Result] = {}
        self._metrics: dict[str, Callable[..., object]] = {}

    def run(
        self, solver: JobSolver, key: InstanceKey, on_start: Callable[[], None] = lambda: None
    ) -> Outcome:
        """Never raises for a fault of the task. Calls `on_start` as the timed solve begins."""
        if key.solution is not None:
            return Outcome(self._measure(solver, key, key.solution, on_start))
        if solver.id not in self._solvers:
            self._solvers[solver.id] = self._load(solver)
        ready, seed = self._solvers[solver.id], self._setting.seed
        if isinstance(ready, Result):
            return Outcome(ready)
        try:
            instance = make_instance(key, seed, self._root)
        except Exception as error:
            return Outcome(failure(self._problem.name, solver.name, error))
        rng, digest = solver_rng(Streams(seed, key.drop, key.sample)), instance.digest()

        on_start()
        cpu_started_s = time.process_time()
        budget = Budget(solver.time_limit_s, solver.gap, rng)
        result = run_solver(self._problem, ready, instance, budget, certify=solver.certify)
        cpu_seconds = time.process_time() - cpu_started_s
        if solver.code and (changed := solver.code.data.changed(self._root)):
            error = RuntimeError(f"{changed.name} changed while the job ran; run the job again")
            result = failure(self._problem.name, solver.name, error)
        return Outcome(result, instance.quantity, digest, cpu_seconds, peak_memory_mb())

    def _measure(
        self, metric: JobSolver, key: InstanceKey, solution: str, on_start: Callable[[], None]
    ) -> Result:
        problem = self._problem
        try:
            if metric.id not in self._metrics:
                self._metrics[metric.id] = (
                    load_function(metric.code, self._root)
                    if metric.code
                    else next(m.measure for m in problem.optional_metrics if m.name == metric.name)
                )
            instance = make_instance(key, self._setting.seed, self._root)
            typed = problem.solution.model_validate_json(solution)
            on_start()
            values = own_metrics(problem, metric.name, self._metrics[metric.id], instance, typed)
        except (Exception, SystemExit) as error:
            return failure(problem.name, metric.name, error)
        return Result(problem.name, metric.name, Status.UNKNOWN, 0.0, metrics=values)

    def _load(self, solver: JobSolver) -> Solver | Result:
        """The solver, or the failure that each of its tasks then reports."""
        try:
            if solver.code is None:
                ready = self._problem.solver(solver.name, solver.options)
                warm_up(self._problem, ready)
                return ready
            function = load_function(solver.code, self._root)
        except (Exception, SystemExit) as error:
            return failure(self._problem.name, solver.name, error)
        if "numba" in sys.modules:  # That module stops the clock for users' kernels too.
            from ...solvers.engines import kernel  # noqa: F401
        return own_solver(self._problem, solver.name, function, solver.options)


def peak_memory_mb() -> float:
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    # On Linux, getrusage would count the parent's memory at the time of the fork.
    with open("/proc/self/status", "rb", buffering=0) as status:  # noqa: PTH123
        peak_kib = status.read().partition(b"VmHWM:")[2].split(maxsplit=1)[0]
    return int(peak_kib) * 1024 / 1e6
