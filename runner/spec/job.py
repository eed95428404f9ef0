"""A job: sweep points × drops × samples × solvers, with every task named by its content."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ...inputs.data_file import DataFile
from ...solvers.core.instance import BaseInstance
from ...solvers.core.problem import Problem
from ...solvers.core.scenario import BaseScenario
from ...solvers.problems import find_problem
from ..files.file_root import FileRoot
from ..own.code import OwnCode
from ..own.problems import ProblemCode
from .exhibits import Listed

ID_LENGTH, REVISION_LENGTH = 16, 6


def content_id(*parts: Any) -> str:
    """A short name for JSON values."""
    text = json.dumps(parts, sort_keys=True)
    return hashlib.blake2b(text.encode(), digest_size=ID_LENGTH // 2).hexdigest()


class Draw(NamedTuple):
    """A user's function of the streams, with its arguments."""

    name: str
    code: OwnCode
    """With the data that its arguments name."""
    arguments: Mapping[str, Any]
    is_problems: bool = False
    """Whether it is the one in the problem's own file."""


@dataclass(frozen=True)
class Point:
    """Where instances come from: a scenario and draws with all parameters set, or one file."""

    id: str
    """A `content_id`. With users' code, the revisions of the problem and the draw come first."""
    params_json: str = "{}"
    scenario: BaseScenario | None = None
    scenario_json: str | None = None
    draws: tuple[Draw, ...] = ()
    path: Path | None = None
    index: int | None = None
    """Of the instance, in a file of stacked ones."""
    alias: str | None = None
    """Its `instance_id` there."""
    file_name: str | None = None
    """As the spec named it."""
    digest: str | None = None
    """Of the instance in the file."""
    instance: BaseInstance | None = None
    """In place of a file, where there is only one."""

    @property
    def is_kept(self) -> bool:
        """Whether a store keeps its instances themselves, since it could not make them again."""
        return self.index is not None or bool(self.scenario_json and len(self.id) > ID_LENGTH)


class InstanceKey(NamedTuple):
    """All that a worker needs to make an instance."""

    position: int
    """Among the job's instances."""
    point: Point
    drop: int
    sample: int
    solution: Any = None
    """Where the task is to judge or to measure one."""

    @property
    def id(self) -> str:
        return f"{self.point.id}-{self.drop}-{self.sample}"


class Revision(NamedTuple):
    """Which code a solver runs, whatever its options, limits and seed."""

    method: str | None = None
    version: int = 0
    """Of a built-in method."""
    digest: str | None = None
    """Of a user's code and its data."""


@dataclass(frozen=True)
class JobSolver:
    """A built-in method or a user's code, with its options and limits."""

    id: str
    label: str
    name: str
    options: Mapping[str, Any]
    options_json: str
    time_limit_s: float
    gap: float
    code: OwnCode | None = None
    revision: Revision = Revision()
    certify: bool = False
    """Whether its tasks need certificates. That is no part of their names."""
    absolute_gap: float = 0.0


@dataclass(frozen=True)
class Setting:
    """What all tasks of a job have in common."""

    name: str
    problem: str
    seed: int
    folder: Path
    """The spec's folder, in which users' solvers run."""
    cpus_per_task: int = 1
    memory_mb: float | None = None
    own: ProblemCode | None = None
    """Where the problem is a user's."""

    def find_problem(self, root: FileRoot | None = None) -> Problem:
        return self.own.problem(root or FileRoot()) if self.own else find_problem(self.problem)


@dataclass(frozen=True)
class Job:
    setting: Setting
    points: tuple[Point, ...]
    drops: int
    samples: int
    solvers: tuple[JobSolver, ...]
    spec: Mapping[str, Any] = field(default_factory=dict)
    """With its defaults filled in, as JSON, for the record."""
    data_files: tuple[DataFile, ...] = ()
    """What the scenarios read. They hold these themselves, so these are for the record too."""
    declared_files: tuple[Path, ...] = ()
    metrics: tuple[JobSolver, ...] = ()
    """Users' functions of a solution. They are found, sent and contained as solvers are."""
    exhibits: tuple[Listed, ...] = ()
    reshaped: bool = False
    """Whether overrides changed the solvers or the sweep, so that an exhibit may no longer fit."""
    notes: tuple[str, ...] = ()
    """For each data file, what was read and what was left out."""
    units: frozenset[str] = frozenset()
    """Of the objectives of the instances that were made on trial."""

    @property
    def name(self) -> str:
        return self.setting.name

    @property
    def instance_count(self) -> int:
        return len(self.points) * self.drops * self.samples

    @property
    def task_count(self) -> int:
        return self.instance_count * len(self.solvers)

    def instance_key(self, position: int) -> InstanceKey:
        point, within_point = divmod(position, self.drops * self.samples)
        return InstanceKey(position, self.points[point], *divmod(within_point, self.samples))

    def instance_code(self) -> list[tuple[str, OwnCode]]:
        """The user's problem and draws, each under a name for messages."""
        own = self.setting.own
        draws = {id(draw.code): draw for point in self.points for draw in point.draws}.values()
        return [*([(own.name, own.code)] if own else []), *((d.name, d.code) for d in draws)]

    def own_code(self) -> list[tuple[str, OwnCode]]:
        """The same, with their solvers and metrics."""
        solvers = (*self.solvers, *self.metrics)
        return self.instance_code() + [(each.label, each.code) for each in solvers if each.code]

    def travelling_files(self) -> set[Path]:
        """What a worker on another machine must be sent."""
        files = {point.path for point in self.points if point.path} | set(self.declared_files)
        for _, code in self.own_code():
            files |= code.sources.digests.keys() | code.data.travelling
        return files
