"""Makes the instance that a key names."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...channel.streams import Streams
from ...solvers.core.instance import BaseInstance
from ...solvers.own.drawing import Call, draw_instance
from ...solvers.own.problem import OwnProblem
from ..files.file_root import FileRoot
from ..files.instances import read_instance
from ..files.stacks import InstanceStack
from ..own.loading import load_function
from .job import Draw, InstanceKey, Point, Setting


class Instances:
    """Of one job. It keeps users' draws loaded, and the last file of stacked instances open."""

    def __init__(self, setting: Setting, root: FileRoot) -> None:
        self._seed, self._root = setting.seed, root
        self.problem = setting.find_problem(root)
        self._draws: dict[str, Callable[..., Any]] = {}
        self._stack: dict[Path, InstanceStack] = {}

    def make(self, key: InstanceKey) -> BaseInstance:
        point, streams = key.point, Streams(self._seed, key.drop, key.sample)
        if point.path is not None:
            return self._read(point, self._root / point.path)
        start = point.scenario.draw(streams) if point.scenario else point.instance
        if start is not None and not point.draws and not isinstance(self.problem, OwnProblem):
            return start
        calls = [Call(draw.name, self._function(draw), draw.arguments) for draw in point.draws]
        return draw_instance(self.problem, calls, streams, start)

    def _function(self, draw: Draw) -> Callable[..., Any]:
        if draw.is_problems:
            assert isinstance(self.problem, OwnProblem)
            return self.problem.parts()["draw"]
        if (digest := draw.code.digest) not in self._draws:
            self._draws[digest] = load_function(draw.code, self._root)
        return self._draws[digest]

    def _read(self, point: Point, path: Path) -> BaseInstance:
        if point.index is None:
            instance = self.problem.adopted(read_instance(path))
        else:
            if path not in self._stack:
                self._stack = {path: InstanceStack(path)}
            instance = self._stack[path].instance(point.index, self.problem)
        if instance.digest() != point.digest:
            raise RuntimeError(f"{point.file_name} was edited while the job ran; run the job again")
        return instance
