"""The sweep points of a spec: its scenarios, or its instance files."""

import glob
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...inputs.errors import InputError, in_file, within
from ...inputs.paths import user_path, without_steps_up
from ...solvers.core.problem import Problem
from ..files.instances import read_instance
from ..files.stacks import InstanceStack
from ..own.code import written_name
from .job import ID_LENGTH, Point, content_id
from .model import MAX_POINTS, Spec
from .scenarios import Scenarios
from .sweep import Assignment, assigned, combinations


def scenario_points(spec: Spec, scenarios: Scenarios) -> list[Point]:
    points = []
    for params, assignments in _cases_and_sweep(spec):
        point = _point(scenarios, spec.scenario, assignments)
        named = {"draw": point.draws[0].name} if callable(params.get("draw")) else {}
        points.append(replace(point, params_json=json.dumps(params | named, default=written_name)))
    return _distinct(points)


def problem_of_files(spec: Spec, folder: Path) -> tuple[str, Path]:
    """The problem that the first of a spec's instances names, and the folder of that file."""
    path, stacked = next(iter(_instance_files(spec, folder).items()))
    with within("instances"):
        name = InstanceStack(path).problem if stacked else read_instance(path).problem
    if name is None:
        raise InputError(f"is missing, here and in {path.name}", ("problem",))
    return name, path.parent


def file_points(spec: Spec, problem: Problem, folder: Path, revisions: str) -> list[Point]:
    """One for each instance. `revisions` come first in their ids."""
    for key in ("scenario", "cases", "sweep", "drops", "samples"):
        if getattr(spec, key) not in ({}, 1):
            raise InputError(
                "has no meaning for ready-made instances; remove one of the two", (key,)
            )
    points = []
    for path, stacked in _instance_files(spec, folder).items():
        with within("instances"):
            for point in _points_in(path, os.path.relpath(path, folder), problem, stacked):
                points.append(replace(point, id=revisions + point.id))
    if sum(point.index is not None for point in points) > MAX_POINTS:
        raise InputError(f"stacks more than the limit of {MAX_POINTS:,}", ("instances",))
    return _distinct(points)


def _instance_files(spec: Spec, folder: Path) -> dict[Path, bool]:
    """Each with whether it is stacked."""
    with within("instances"):
        found = _matches([entry.file for entry in spec.instances], folder)
    return {path: spec.instances[index].stacked for path, index in found.items()}


def _points_in(path: Path, name: str, problem: Problem, stacked: bool) -> Iterator[Point]:
    if not stacked:
        instance = read_instance(path)
        with in_file(name):
            digest = problem.adopted(instance).digest()
        yield Point(content_id(digest), path=path, file_name=name, digest=digest)
        return
    stack = InstanceStack(path)
    for index, alias in enumerate(stack.ids or [None] * stack.size):
        digest = stack.instance(index, problem).digest()
        # With leading zeros, the names sort as the instances lie.
        place = f"{name}[{index:0{len(str(stack.size - 1))}}]"
        yield Point(
            content_id(digest), path=path, index=index, alias=alias, file_name=place, digest=digest
        )


def matching_files(patterns: Sequence[str], folder: Path) -> list[Path]:
    """Each file once, in the order of the patterns. Every pattern must match something."""
    return list(_matches(patterns, folder))


def _matches(patterns: Sequence[str], folder: Path) -> dict[Path, int]:
    paths: dict[Path, int] = {}
    for index, pattern in enumerate(patterns):
        written = str(user_path(pattern))
        literal = (folder / written).is_file()
        names = [written] if literal else glob.glob(written, root_dir=folder, recursive=True)  # noqa: PTH207
        found = [path for name in sorted(names) if (path := folder / name).is_file()]
        if not found:
            raise InputError(f"no file matches {pattern!r} in {folder}", (index,))
        paths |= dict.fromkeys(map(without_steps_up, found), index)
    return paths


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


def _point(scenarios: Scenarios, values: Mapping[str, Any], assignments: list[Assignment]) -> Point:
    # Whole values first, so that `fading.k_db` refines `fading` in whichever order they stand.
    for key, value, _ in sorted(assignments, key=lambda assignment: assignment.key.count(".")):
        head = key.partition(".")[0]
        if head != key and head not in values:
            values = {**values, head: scenarios.defaults(values).get(head)}
        values = assigned(values, key, value)
    try:
        return scenarios.point(values)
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
            point = replace(point, id=point.id[:-ID_LENGTH] + content_id(point.id, labels))
        named[point.id] = point
    return list(named.values())
