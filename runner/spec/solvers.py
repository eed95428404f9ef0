"""The solvers and metrics of a spec, each named by its code, options and limits."""

import json
import os
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ...inputs.errors import InputError, within
from ...inputs.units import unknown_key
from ...solvers.core.problem import Problem
from ..own.code import OwnCode, from_callable, from_reference
from ..own.data import file_digest
from ..own.fingerprint import Fingerprint
from .job import JobSolver, Revision, content_id
from .model import SolverEntry, Spec
from .sweep import assigned, combinations


def job_solvers(
    spec: Spec, problem: Problem, folder: Path, declared: Sequence[Path] = ()
) -> list[JobSolver]:
    """`declared` are the files that the spec lists as the data of users' solvers."""
    files = _named_digests(declared, folder)
    solvers: dict[str, JobSolver] = {}
    for index, entry in enumerate(spec.solvers):
        with within("solvers", index):
            for solver in _variants(entry, spec, problem, folder, files):
                if solver.label in solvers:
                    raise InputError(f"{solver.label!r} stands twice; give one of them a label")
                solvers[solver.label] = solver
    return list(solvers.values())


def job_metrics(
    spec: Spec, problem: Problem, folder: Path, declared: Sequence[Path]
) -> list[JobSolver]:
    metrics: dict[str, JobSolver] = {}
    versions = {metric.name: metric.version for metric in problem.optional_metrics}
    for index, entry in enumerate(spec.metrics):
        with within("metrics", index):
            name, code = written_name(entry).rpartition(":")[2], _own_code(entry, {}, folder)
            if code is None and name not in versions:
                forms = ["file.py:function", "package.module:function", *versions]
                raise InputError(f"needs {' or '.join(forms)}, not {entry!r}")
            if name in metrics:
                raise InputError(f"two metrics are named {name}")
        files = _named_digests(declared, folder)
        identity = content_id(name, _identity(code, files, folder) if code else versions[name])
        metrics[name] = JobSolver(identity, name, name, {}, "{}", spec.time_limit_s, 0.0, code)
    return list(metrics.values())


def written_name(name: Any) -> str:
    """A solver's name as text, also where it is a callable."""
    if callable(name):
        return getattr(getattr(name, "func", name), "__name__", type(name).__name__)
    return str(name)


def _variants(
    entry: SolverEntry, spec: Spec, problem: Problem, folder: Path, files: Sequence[tuple[str, str]]
) -> list[JobSolver]:
    name = written_name(entry.name)
    time_limit_s = entry.time_limit_s or spec.time_limit_s
    gap = spec.gap if entry.gap is None else entry.gap
    variants = []
    for assignments in combinations(entry.sweep, units=False):
        options = entry.options
        for key, value, _ in assignments:
            options = assigned(options, key, value)
        code = _own_code(entry.name, options, folder)
        if code is None:
            method = problem.method(name)
            resolved, changed = _built_in_options(problem, method.name, options)
            revision = Revision(method.name, method.version)
            content = [method.name, method.version, changed, gap]
        else:
            resolved = json.loads(json.dumps(options, default=_describe))
            identity = _identity(code, files, folder)
            revision = Revision(digest=content_id(identity))
            content = [*identity, resolved, spec.memory_mb, spec.cpus_per_task]
        swept = ", ".join(f"{key}={value}" for key, value, _ in assignments)
        variants.append(
            JobSolver(
                id=content_id(content, time_limit_s, spec.seed),
                label=(entry.label or name) + (f"({swept})" if swept else ""),
                name=name,
                options={} if callable(entry.name) else options,
                options_json=json.dumps(resolved),
                time_limit_s=time_limit_s,
                gap=gap,
                code=code,
                revision=revision,
                certify=spec.certify and code is None and problem.method(name).certifies,
            )
        )
    return variants


def _named_digests(paths: Sequence[Path], folder: Path) -> list[tuple[str, str]]:
    return [(os.path.relpath(path, folder), file_digest(path)) for path in paths]


def _identity(code: OwnCode, files: Sequence[tuple[str, str]], folder: Path) -> list[Any]:
    return [code.digest, code.place, sorted({*files, *code.data.identity(folder)})]


def _own_code(name: Any, options: Mapping[str, Any], folder: Path) -> OwnCode | None:
    if callable(name):
        return from_callable(name, options, folder)
    if isinstance(name, str) and (":" in name or name.endswith(".py")):
        return from_reference(name, options, folder)
    return None


def _built_in_options(
    problem: Problem, method: str, options: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """All options, and those that differ from their defaults, which alone name the task."""
    options_type = problem.options_type(method)
    for key in options.keys() - options_type.model_fields.keys():
        valid = [*options_type.model_fields, *get_close_matches(key, SolverEntry.model_fields)]
        raise InputError(unknown_key(key, options[key], valid, f"option of {method}"), (key,))
    with within("options"):
        resolved = options_type.parse(options).model_dump(mode="json")
    defaults = options_type().model_dump(mode="json")
    return resolved, {key: value for key, value in resolved.items() if value != defaults[key]}


def _describe(option: Any) -> str:
    """An option given in Python that JSON cannot hold, by its type and content."""
    return f"{type(option).__name__}:{Fingerprint(option).digest[:16]}"
