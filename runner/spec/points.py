"""The sweep points of a spec: its scenarios, or its instance files."""

import glob
import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...inputs.data_file import Folder
from ...inputs.errors import InputError, within
from ...inputs.paths import user_path, without_steps_up
from ...solvers.core.problem import Problem
from ...solvers.core.scenario import BaseScenario
from ..files.instances import read_instance
from .job import Point, content_id
from .model import Spec
from .sweep import Assignment, assigned, combinations


def scenario_points(spec: Spec, problem: Problem, folder: Folder) -> list[Point]:
    defaults = problem.scenario().model_dump(mode="json")
    points = []
    for params, assignments in _cases_and_sweep(spec):
        scenario = _scenario(problem, spec.scenario, assignments, defaults, folder)
        values = scenario.model_dump(mode="json")
        # Defaults are left out, so that a parameter added later renames no instance.
        changed = {key: value for key, value in values.items() if value != defaults[key]}
        point_id = content_id(problem.name, scenario.version, spec.seed, changed)
        points.append(
            Point(point_id, json.dumps(params, default=str), scenario, json.dumps(values))
        )
    return _distinct(points)


def file_points(spec: Spec, problem: str | None, folder: Path) -> tuple[str, list[Point]]:
    """The problem that the files share, and a point for each."""
    for key in ("scenario", "cases", "sweep", "drops", "samples"):
        if getattr(spec, key) not in ({}, 1):
            raise InputError(
                "has no meaning for ready-made instances; remove one of the two", (key,)
            )
    points = []
    with within("instances"):
        for path in matching_files(spec.instances, folder):
            instance, name = read_instance(path), os.path.relpath(path, folder)
            problem = problem or instance.problem
            if instance.problem != problem:
                raise InputError(f"{name} is an instance of {instance.problem}, not of {problem}")
            digest = instance.digest()
            points.append(Point(content_id(digest), path=path, file_name=name, digest=digest))
    assert problem is not None
    return problem, _distinct(points)


def matching_files(patterns: list[str], folder: Path) -> list[Path]:
    """Each file once, in the order of the patterns. Every pattern must match something."""
    paths: dict[Path, None] = {}
    for index, pattern in enumerate(patterns):
        written = str(user_path(pattern))
        literal = (folder / written).is_file()
        names = [written] if literal else glob.glob(written, root_dir=folder, recursive=True)  # noqa: PTH207
        found = [path for name in sorted(names) if (path := folder / name).is_file()]
        if not found:
            raise InputError(f"no file matches {pattern!r} in {folder}", (index,))
        paths |= dict.fromkeys(map(without_steps_up, found))
    return list(paths)


def _cases_and_sweep(spec: Spec) -> Iterator[tuple[dict[str, Any], list[Assignment]]]:
    swept = combinations(spec.sweep, repeats=len(spec.cases) or 1)
    swept_keys = {assignment.key for assignment in swept[0]}
    for name, case in spec.cases.items() or [(None, {})]:
        if not isinstance(case or {}, Mapping):
            raise InputError("needs a mapping of scenario parameters", ("cases", str(name)))
        fixed = [Assignment(k, v, ("cases", str(name), k)) for k, v in (case or {}).items()]
        for assignment in fixed:
            if assignment.key in swept_keys:
                raise InputError("is swept too; set it in one place only", assignment.place)
        for assignments in swept:
            params = {assignment.key: assignment.value for assignment in assignments}
            yield (params if name is None else {"case": name} | params), fixed + assignments


def _scenario(
    problem: Problem,
    values: Mapping[str, Any],
    assignments: list[Assignment],
    defaults: Mapping[str, Any],
    folder: Folder,
) -> BaseScenario:
    # Whole values first, so that `fading.k_db` refines `fading` in whichever order they stand.
    for key, value, _ in sorted(assignments, key=lambda assignment: assignment.key.count(".")):
        head = key.partition(".")[0]
        if head != key and head not in values:
            values = {**values, head: defaults.get(head)}
        values = assigned(values, key, value)
    try:
        return problem.scenario.parse(values, context=folder)
    except InputError as error:
        for key, _, place in assignments:
            path = tuple(key.split("."))
            if error.place[: len(path)] == path:
                raise InputError(error.cause, (*place, *error.place[len(path) :])) from None
        at = ", ".join(f"{key} = {value}" for key, value, _ in assignments)
        cause = f"{error.cause} (where {at})" if at else error.cause
        raise InputError(cause, ("scenario", *error.place)) from None


def _distinct(points: list[Point]) -> list[Point]:
    """Give a point with the same content as an earlier one a name, and so rows, of its own."""
    named: dict[str, Point] = {}
    seen: set[tuple[str, str | None]] = set()
    for point in points:
        labels = (point.params_json, point.file_name)
        if labels in seen:
            raise InputError(f"has the point {point.params_json} twice", ("sweep",))
        seen.add(labels)
        if point.id in named:
            point = replace(point, id=content_id(point.id, labels))
        named[point.id] = point
    return list(named.values())
