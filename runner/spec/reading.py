"""Finds and reads a spec, and resolves it into a job. Every mistake shows here, before any run."""

import logging
import os
from collections.abc import Mapping
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import Any

from ...channel.streams import Streams
from ...inputs.data_file import DataFile, Folder
from ...inputs.documents.document import parse_document
from ...inputs.errors import InputError, in_file, unknown_name, within
from ...inputs.paths import user_path
from ...solvers.problems import PROBLEM_NAMES, find_problem
from .exhibits import Exhibit
from .job import Job, Setting
from .model import MAX_TASKS, Spec
from .overrides import overridden
from .points import file_points, matching_files, scenario_points
from .solvers import job_metrics, job_solvers, written_name

JobSource = str | os.PathLike[str] | Mapping[str, Any]
"""A spec's path, a bundled job's name, or the spec itself."""

BUNDLED = Path(str(files("wavebound.jobs")))
_KEEP_EXHIBITS_FITTING = {
    "name",
    "seed",
    "drops",
    "samples",
    "time_limit_s",
    "gap",
    "figures",
    "tables",
}
_log = logging.getLogger(__name__)


def bundled_jobs() -> dict[str, Path]:
    return {path.stem: path for path in sorted(BUNDLED.rglob("*.yaml"), key=lambda path: path.stem)}


def read_job(source: JobSource, overrides: Mapping[str, Any] | None = None) -> Job:
    reshaped = not _KEEP_EXHIBITS_FITTING.issuperset(overrides or ())
    return replace(_read(source, overrides), reshaped=reshaped)


def _read(source: JobSource, overrides: Mapping[str, Any] | None) -> Job:
    if isinstance(source, Mapping):
        return _resolve(_with_overrides(source, overrides), "job", Path.cwd())
    path = _spec_path(os.fspath(source))
    file = DataFile.read(path)
    with in_file(source):
        document = parse_document(file)
        if not isinstance(document.data, Mapping):
            raise InputError("a job spec is a mapping, with keys such as problem and solvers")
    data = document.data
    # Files that are set for a bundled job come from the user's folder, unless it brings its own.
    has_no_files = path.is_relative_to(BUNDLED) and "instances" not in data
    base = Path.cwd() if has_no_files else path.parent.resolve()
    try:
        data = _with_overrides(data, overrides)
        return _resolve(data, path.stem, base)
    except InputError as error:
        key = str(error.place[0]) if error.place else ""
        if data.get(key) != document.data.get(key):
            raise InputError(f"{source}, after --set: {error}") from None
        line = document.line_of(error.place) if error.place else None
        raise InputError(f"{source}{f', line {line}' if line else ''}: {error}") from None


def _spec_path(name: str) -> Path:
    path, bundled = user_path(name), bundled_jobs()
    if name in bundled and not path.is_file():
        return bundled[name]
    if not path.exists():
        beside = [str(p) for p in path.parent.glob("*") if p.suffix in (".yaml", ".yml", ".json")]
        raise InputError(unknown_name("job file or bundled job", name, [*beside, *bundled]))
    return path


def _with_overrides(
    data: Mapping[str, Any], overrides: Mapping[str, Any] | None
) -> Mapping[str, Any]:
    if overrides:
        Spec.parse(data)
    for key, value in (overrides or {}).items():
        with in_file(f"--set {key}"):
            data = overridden(data, key, value)
    return data


def _as_written(exhibit: Exhibit) -> dict[str, Any]:
    return exhibit.model_dump(mode="json", exclude_unset=True)


def _resolve(data: Mapping[str, Any], default_name: str, base: Path) -> Job:
    spec, folder = Spec.parse(data), Folder(base)
    with within("problem"):
        if spec.problem is None and not spec.instances:
            raise InputError(f"is missing; choose from {', '.join(PROBLEM_NAMES)}")
        problem = find_problem(spec.problem) if spec.problem else None
    if problem is None or spec.instances:
        name, points = file_points(spec, problem.name if problem else None, base)
        problem = find_problem(name)
    else:
        points = scenario_points(spec, problem, folder)
    with within("files"):
        declared = matching_files(spec.files, base)
    solvers = job_solvers(spec, problem, base, declared)

    setting = Setting(
        spec.name or default_name, problem.name, spec.seed, base, spec.cpus_per_task, spec.memory_mb
    )
    job = Job(
        setting,
        tuple(points),
        spec.drops,
        spec.samples,
        tuple(solvers),
        spec=spec.model_dump(mode="json", exclude_none=True, fallback=written_name)
        | {key: [_as_written(each) for each in getattr(spec, key)] for key in ("figures", "tables")}
        | {"name": setting.name, "problem": problem.name},
        data_files=tuple(folder.files.values()),
        declared_files=tuple(declared),
        metrics=tuple(job_metrics(spec, problem, base, declared)),
        exhibits=(*spec.figures, *spec.tables),
        notes=tuple(folder.notes),
    )
    if job.task_count > MAX_TASKS:
        raise InputError(
            f"the job has {job.task_count:,} tasks, and the limit is {MAX_TASKS:,}; "
            "split it into jobs that share a store"
        )
    # Some mistakes, such as a file with too few measurements, show only in a draw.
    for point in points if job.data_files else points[-1:]:
        if point.scenario is not None:
            with within("scenario"):
                point.scenario.draw(Streams(spec.seed, spec.drops - 1, spec.samples - 1))
    for warning in folder.warnings:
        _log.warning(warning)
    return job
