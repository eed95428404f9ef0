"""Runs one task in this process: make the instance, solve it, check the answer."""

import resource
import sys
import time
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from ...channel.streams import Streams
from ...solvers.core import clock
from ...solvers.core.budget import Budget
from ...solvers.core.instance import BaseInstance, Quantity
from ...solvers.core.judge import failure, run_solver
from ...solvers.core.problem import Solver
from ...solvers.core.result import Result, Status
from ...solvers.own.functions import own_metrics, own_solver
from ...solvers.own.problem import OwnProblem
from ...solvers.solving import solver_rng, warm_up
from ..files.file_root import FileRoot
from ..own.loading import load_function
from ..spec.instances import Instances
from ..spec.job import InstanceKey, JobSolver, Setting


class Work(Enum):
    """What is done with each instance of a batch."""

    SOLVE = auto()
    JUDGE = auto()
    """The solution in its key is checked, as if a solver had given it."""
    MEASURE = auto()
    """The solution in its key gets the values of a metric, which stands in place of the solver."""
    DRAW = auto()
    """It is only made."""


class Batch(NamedTuple):
    """One solver on some instances. It holds keys only: workers make the instances."""

    solver: JobSolver
    keys: list[InstanceKey]
    work: Work = Work.SOLVE


class Outcome(NamedTuple):
    result: Result
    quantity: Quantity | None = None
    instance_digest: str | None = None
    cpu_seconds: float | None = None
    peak_memory_mb: float | None = None
    instance: BaseInstance | None = None
    """Where it was asked for, or where the store must keep it."""


class TaskRunner:
    """Runs the tasks of one job, and keeps their code loaded."""

    def __init__(self, setting: Setting, root: FileRoot) -> None:
        self._setting, self._root = setting, root
        self._instances = Instances(setting, root)
        self.problem = self._instances.problem
        self._solvers: dict[str, Solver | Result] = {}
        self._metrics: dict[str, Callable[..., object]] = {}

    def run(
        self,
        solver: JobSolver,
        key: InstanceKey,
        work: Work = Work.SOLVE,
        on_start: Callable[[], None] = lambda: None,
    ) -> Outcome:
        """Never raises for a fault of the task. Calls `on_start` as the timed part begins."""
        name = self.problem.name
        try:
            instance = self._instances.make(key)
            if work is Work.DRAW:
                return Outcome(Result(name, solver.name, Status.UNKNOWN, 0.0), instance=instance)
            if work is Work.MEASURE:
                return Outcome(self._measure(solver, instance, key.solution, on_start))
            if work is Work.JUDGE:
                ready = own_solver(self.problem, solver.name, lambda *_: key.solution, {})
            elif isinstance(ready := self._ready(solver), Result):
                return Outcome(ready)
            return self._solve(solver, ready, key, instance, on_start)
        except (Exception, SystemExit) as error:
            return Outcome(failure(name, solver.name, error))

    def _solve(
        self,
        solver: JobSolver,
        ready: Solver,
        key: InstanceKey,
        instance: BaseInstance,
        on_start: Callable[[], None],
    ) -> Outcome:
        problem, digest = self.problem, instance.digest()
        if isinstance(problem, OwnProblem):
            problem.parts()  # Loading them is no part of the solver's time.
        rng = solver_rng(Streams(self._setting.seed, key.drop, key.sample))
        on_start()
        cpu_started_s = time.process_time()
        budget = Budget(solver.time_limit_s, solver.gap, rng, absolute_gap=solver.absolute_gap)
        result = run_solver(problem, ready, instance, budget, certify=solver.certify)
        cpu_seconds = time.process_time() - cpu_started_s

        own = self._setting.own
        for code in filter(
            None, [solver.code, own and own.code, *(d.code for d in key.point.draws)]
        ):
            if changed := code.data.changed(self._root):
                raise RuntimeError(f"{changed.name} changed while the job ran; run the job again")
        kept = instance if key.point.is_kept else None
        quantity = problem.quantity_of(instance)
        return Outcome(result, quantity, digest, cpu_seconds, peak_memory_mb(), kept)

    def _measure(
        self, metric: JobSolver, instance: BaseInstance, solution: str, on_start: Callable[[], None]
    ) -> Result:
        problem = self.problem
        if metric.id not in self._metrics:
            self._metrics[metric.id] = (
                load_function(metric.code, self._root)
                if metric.code
                else next(m.measure for m in problem.optional_metrics if m.name == metric.name)
            )
        typed = problem.solution.model_validate_json(solution)
        on_start()
        values = own_metrics(problem, metric.name, self._metrics[metric.id], instance, typed)
        return Result(problem.name, metric.name, Status.UNKNOWN, 0.0, metrics=values)

    def _ready(self, solver: JobSolver) -> Solver | Result:
        """The solver, or the failure that each of its tasks then reports."""
        if solver.id not in self._solvers:
            try:
                self._solvers[solver.id] = self._load(solver)
            except (Exception, SystemExit) as error:
                self._solvers[solver.id] = failure(self.problem.name, solver.name, error)
        return self._solvers[solver.id]

    def _load(self, solver: JobSolver) -> Solver:
        if solver.code:
            function = load_function(solver.code, self._root)
            return own_solver(self.problem, solver.name, function, solver.options)
        with clock.paused():
            ready = self.problem.solver(solver.name, solver.options)
            warm_up(self.problem, ready)
        return ready


def peak_memory_mb() -> float:
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    # On Linux, getrusage would count the parent's memory at the time of the fork.
    with open("/proc/self/status", "rb", buffering=0) as status:  # noqa: PTH123
        peak_kib = status.read().partition(b"VmHWM:")[2].split(maxsplit=1)[0]
    return int(peak_kib) * 1024 / 1e6
