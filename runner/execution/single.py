"""One instance in a file, solved or checked without Ray or a store."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from ...inputs.errors import InputError, in_file
from ...solvers.core.instance import BaseInstance, Quantity
from ...solvers.core.result import Result
from ...solvers.core.solution import BaseSolution
from ...solvers.core.violation import Violation
from ...solvers.own.instance import OwnInstance, base_of
from ...solvers.own.problem import own_problem
from ..files.file_root import FileRoot
from ..files.instances import read_instance, read_solution
from ..own.problems import guarded_parts, problem_of_file
from ..own.trial import Trial
from ..spec.job import InstanceKey, Point, Setting
from ..spec.model import Spec
from ..spec.solvers import job_solvers
from .local import run_tasks


@dataclass(frozen=True)
class Single:
    """A user's code runs in a sandbox, as it would in a job."""

    instance: BaseInstance
    setting: Setting

    @classmethod
    def read(cls, path: Path) -> Self:
        instance, here = read_instance(path), Path.cwd()
        if not isinstance(instance, OwnInstance):
            return cls(instance, Setting("solve", instance.problem, 0, here))
        folder, own = problem_of_file(path, instance)
        problem = own_problem(
            own.name, own.outline, lambda: guarded_parts(own.code, FileRoot(), folder)
        )
        with in_file(path):
            return cls(problem.adopted(instance), Setting("solve", own.name, 0, folder, own=own))

    @property
    def quantity(self) -> Quantity:
        return self.setting.find_problem().quantity_of(self.instance)

    def solve(
        self, solver: str, options: Mapping[str, Any], drop: int, sample: int, **limits: Any
    ) -> Result:
        """`limits` are keys of a spec, such as `gap`."""
        spec = Spec.parse({"solvers": [{"name": solver, "options": dict(options)}], **limits})
        problem = self.setting.find_problem()
        try:
            [ready] = job_solvers(spec, problem, Path.cwd())
        except InputError as error:
            raise InputError(error.cause, error.place[2:]) from None
        if spec.certify:
            problem.require_certificates(ready.name, ready.certify)
        setting = replace(self.setting, seed=spec.seed)
        key = InstanceKey(0, Point("solve", instance=self.instance), drop, sample)
        is_ours = not (ready.code or setting.own)
        with run_tasks(setting, FileRoot(), ready, [key], in_process=is_ours) as outcomes:
            [(_, outcome)] = outcomes
        return outcome.result

    def check(self, path: Path) -> float:
        """The objective of the solution in a file. Raises `Violation` if it is not feasible."""
        answer = read_solution(path, typed=base_of(self.instance) is not None)
        if answer is None:
            raise Violation("solution", "the file holds none")
        problem = self.setting.find_problem()
        with in_file(path):
            solution = problem.solution.from_dict(answer)
        if self.setting.own is None:
            return problem.check(self.instance, solution)
        with closing(Trial(self.setting.folder)) as trial:
            verdict = trial.call(_verdict, self.setting, self.instance, solution)
        if isinstance(verdict, Violation):
            raise verdict
        return verdict


def _verdict(setting: Setting, instance: BaseInstance, solution: BaseSolution) -> float | Violation:
    problem = setting.find_problem()
    try:
        return problem.check(problem.adopted(instance), solution)
    except Violation as violation:
        return Violation(violation.constraint, violation.detail)
