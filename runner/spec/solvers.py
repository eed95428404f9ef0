"""The solvers and metrics of a spec, each named by its code, options and limits."""

import json
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ...inputs.errors import InputError, within
from ...inputs.units import unknown_key
from ...solvers.core.problem import Problem
from ..own.code import as_json, find_code, written_name
from .job import JobSolver, Revision, content_id
from .model import SolverEntry, Spec
from .sweep import assigned, combinations


def job_solvers(
    spec: Spec, problem: Problem, folder: Path, declared: Sequence[Path] = ()
) -> list[JobSolver]:
    """`declared` are the files that the spec lists as the data of users' solvers."""
    solvers: dict[str, JobSolver] = {}
    for index, entry in enumerate(spec.solvers):
        with within("solvers", index):
            for solver in _variants(entry, spec, problem, folder, declared):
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
            name, code = written_name(entry).rpartition(":")[2], find_code(entry, {}, folder)
            if code is None and name not in versions:
                forms = ["file.py:function", "package.module:function", *versions]
                raise InputError(f"needs {' or '.join(forms)}, not {entry!r}")
            if name in metrics:
                raise InputError(f"two metrics are named {name}")
        identity = content_id(name, code.identity(folder, declared) if code else versions[name])
        metrics[name] = JobSolver(identity, name, name, {}, "{}", spec.time_limit_s, 0.0, code)
    return list(metrics.values())


def _variants(
    entry: SolverEntry, spec: Spec, problem: Problem, folder: Path, declared: Sequence[Path]
) -> list[JobSolver]:
    name = written_name(entry.name)
    time_limit_s = entry.time_limit_s or spec.time_limit_s
    gap = spec.gap if entry.gap is None else entry.gap
    variants = []
    for assignments in combinations(entry.sweep, units=False):
        options = entry.options
        for key, value, _ in assignments:
            options = assigned(options, key, value)
        code = find_code(entry.name, options, folder)
        if code is None:
            method = problem.method(name)
            resolved, changed = _built_in_options(problem, method.name, options)
            revision = Revision(method.name, method.version)
            content = [method.name, method.version, changed, gap]
        else:
            resolved = as_json(options)
            identity = code.identity(folder, declared)
            revision = Revision(digest=content_id(identity))
            content = [*identity, resolved, spec.memory_mb, spec.cpus_per_task]
        # The gaps stop a built-in method. Of a user's solver they decide only the status.
        absolute_gap = spec.absolute_gap if code is None or problem.bound else 0.0
        content += [gap] if code and problem.bound else []
        if absolute_gap:
            content, resolved = [*content, absolute_gap], {"absolute_gap": absolute_gap} | resolved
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
                absolute_gap=absolute_gap,
            )
        )
    return variants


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
