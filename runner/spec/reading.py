"""Finds and reads a spec, and resolves it into a job. Every mistake shows here, before any run."""

import logging
import os
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import Any

from ...inputs.data_file import DataFile, Folder
from ...inputs.documents.document import parse_document
from ...inputs.errors import InputError, in_file, unknown_name, within
from ...inputs.paths import user_path
from ...solvers.problems import PROBLEM_NAMES, find_problem
from ..own.code import written_name
from ..own.problems import find_own_problem, is_own_problem, reference_among
from ..own.trial import Trial
from .exhibits import Exhibit
from .job import Job, Setting
from .model import MAX_TASKS, Spec
from .overrides import overridden
from .points import file_points, matching_files, problem_of_files, scenario_points
from .scenarios import Scenarios
from .solvers import job_metrics, job_solvers
from .trying import try_instances

JobSource = str | os.PathLike[str] | Mapping[str, Any]
"""A spec's path, a bundled job's name, or the spec itself."""

BUNDLED = Path(str(files("wavebound.jobs")))
STARTER = "starter"
"""In the folder of each problem's jobs, the folder that `wavebound new` copies."""
_KEEP_EXHIBITS_FITTING = {
    "name",
    "seed",
    "drops",
    "samples",
    "time_limit_s",
    "gap",
    "absolute_gap",
    "figures",
    "tables",
}
_log = logging.getLogger(__name__)


def bundled_jobs() -> dict[str, Path]:
    specs = (path for path in BUNDLED.rglob("*.yaml") if path.parent.name != STARTER)
    return {path.stem: path for path in sorted(specs, key=lambda path: path.stem)}


def read_job(
    source: JobSource, overrides: Mapping[str, Any] | None = None, *, in_process: bool = False
) -> Job:
    """A user's problem and draws are tried out, in a child process unless `in_process`."""
    reshaped = not _KEEP_EXHIBITS_FITTING.issuperset(overrides or ())
    return replace(_read(source, overrides, in_process), reshaped=reshaped)


def _read(source: JobSource, overrides: Mapping[str, Any] | None, in_process: bool) -> Job:
    if isinstance(source, Mapping):
        return _resolve(_with_overrides(source, overrides), "job", Path.cwd(), in_process)
    path = _spec_path(os.fspath(source))
    file = DataFile.read(path)
    with in_file(source):
        document = parse_document(file)
        if not isinstance(document.data, Mapping):
            raise InputError("a job spec is a mapping, with keys such as problem and solvers")
    data = document.data
    # Files that are set for a bundled job come from the user's folder, unless it brings its own.
    brings_files = "instances" in data or is_own_problem(data.get("problem"))
    has_no_files = path.is_relative_to(BUNDLED) and not brings_files
    base = Path.cwd() if has_no_files else path.parent.resolve()
    try:
        data = _with_overrides(data, overrides)
        return _resolve(data, path.stem, base, in_process)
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


def _resolve(data: Mapping[str, Any], default_name: str, base: Path, in_process: bool) -> Job:
    spec, folder = Spec.parse(data), Folder(base)
    with closing(Trial(base, spec.time_limit_s, spec.memory_mb, in_process=in_process)) as trial:
        job = _job(spec, _setting(spec, default_name, base, trial), folder, trial)
        if job.task_count > MAX_TASKS:
            raise InputError(
                f"the job has {job.task_count:,} tasks, and the limit is {MAX_TASKS:,}; "
                "split it into jobs that share a store"
            )
        with within("instances" if spec.instances else "scenario"):
            job = replace(job, units=try_instances(job, trial))
    for warning in folder.warnings:
        _log.warning(warning)
    return job


def _setting(spec: Spec, default_name: str, base: Path, trial: Trial) -> Setting:
    written = spec.problem
    if written is None and spec.instances:
        written, beside = problem_of_files(spec, base)
        if is_own_problem(written):
            with within("instances"):
                written = reference_among(written, [beside, base], base)
    with within("problem"):
        if written is None:
            raise InputError(f"is missing; choose from {', '.join(PROBLEM_NAMES)}, or give file.py")
        own = find_own_problem(written, base, trial) if is_own_problem(written) else None
        name = own.name if own else find_problem(written).name
    return Setting(
        spec.name or default_name, name, spec.seed, base, spec.cpus_per_task, spec.memory_mb, own
    )


def _job(spec: Spec, setting: Setting, folder: Folder, trial: Trial) -> Job:
    problem, base = setting.find_problem(), folder.path
    with within("files"):
        declared = matching_files(spec.files, base)
    scenarios = Scenarios(problem, spec.seed, folder, setting.own, declared, trial)
    if spec.instances:
        points = file_points(spec, problem, base, scenarios.revisions())
    else:
        points = scenario_points(spec, scenarios)
    written = spec.model_dump(
        mode="json", exclude={"problem"}, exclude_none=True, fallback=written_name
    )
    return Job(
        setting,
        tuple(points),
        spec.drops,
        spec.samples,
        tuple(job_solvers(spec, problem, base, declared)),
        spec={"name": setting.name, "problem": problem.name}
        | written
        | {
            key: [_as_written(each) for each in getattr(spec, key)] for key in ("figures", "tables")
        },
        data_files=tuple(folder.files.values()),
        declared_files=tuple(declared),
        metrics=tuple(job_metrics(spec, problem, base, declared)),
        exhibits=(*spec.figures, *spec.tables),
        notes=tuple(folder.notes),
    )
