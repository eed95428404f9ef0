"""Instances out to other programs, and their solutions back into a store."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...inputs.data_file import DataFile
from ...inputs.errors import InputError
from ...solvers.core.budget import Budget
from ...solvers.core.judge import run_solver
from ...solvers.core.own import own_solver
from ...solvers.core.result import Status
from ...solvers.problems import find_problem
from ..files.file_root import FileRoot
from ..files.instances import INSTANCE_SUFFIXES, read_solution, write_instance
from ..spec.job import InstanceKey, Job, JobSolver, content_id
from ..store.recall import keep_sources
from ..store.store import Store, StoreName
from ..store.views import connect
from ..store.writer import RowWriter
from ..worker.rows import RowMaker
from ..worker.tasks import Outcome, make_instance
from .display import Display
from .measuring import measure_solutions
from .plan import make_plan
from .provenance import recorded_run


class Imported(NamedTuple):
    solutions: int
    failed: int
    missing: int
    """Instances of the job that have no file."""


def generate(job: Job, folder: Path, suffix: str) -> None:
    """Write each instance of the job as `<instance_id><suffix>`."""
    folder.mkdir(parents=True, exist_ok=True)
    for key in map(job.instance_key, range(job.instance_count)):
        instance = make_instance(key, job.setting.seed, FileRoot())
        write_instance(instance, folder / f"{key.id}{suffix}")


def import_solutions(job: Job, folder: Path, label: str, out: StoreName) -> Imported:
    """Judge the solution files that are named like the job's instances, and store their rows."""
    if not label.strip() or label in (solver.label for solver in job.solvers):
        raise InputError(f"the solver name {label!r} is empty, or is one of the job's own")
    files = _solution_files(job, folder)
    for path in files.values():  # A file that cannot be read is refused before any is stored.
        read_solution(path)

    store = Store.create(out)
    parts = store.sound_parts(set_aside=True)
    query = "SELECT task_id FROM newest_rows WHERE job = ? AND solver = ?"
    stored = {task for (task,) in connect(parts).execute(query, [job.name, label]).fetchall()}
    keep_sources(store, job, FileRoot())
    display, failed = Display(job.name, len(files), len(files), quiet=True), 0
    with (
        recorded_run(store, job, len(files)) as record,
        RowWriter(store, make_plan(job, parts).newest_stored_at) as writer,
    ):
        record["imported"] = label
        rows = RowMaker(job.setting, record["run_id"])
        for position, path in files.items():
            row = _judged(job, job.instance_key(position), label, path, rows)
            if Status(row["status"]).failed:
                failed += 1
                display.failure(row)
            if row["task_id"] not in stored:
                writer.add(row)
    failed += measure_solutions(job, store, FileRoot(), quiet=True)
    return Imported(len(files), failed, job.instance_count - len(files))


def _solution_files(job: Job, folder: Path) -> dict[int, Path]:
    """By the position of the instance. A file has its instance's id or its file's name."""
    positions: dict[str, list[int]] = {}
    for key in map(job.instance_key, range(job.instance_count)):
        for stem in {key.id, Path(key.point.file_name or key.id).stem}:
            positions.setdefault(stem, []).append(key.position)
    files: dict[int, Path] = {}
    for path in sorted(folder.iterdir()):
        if path.suffix.lower() not in INSTANCE_SUFFIXES or path.name.startswith("."):
            continue
        found = positions.get(path.stem, [])
        if len(found) != 1:
            raise InputError(
                f"{path} is not named like one instance of {job.name}; name each solution as "
                f"generate named its instance, such as {job.instance_key(0).id}.json, "
                "and give the same job and --set"
            )
        if files.setdefault(found[0], path) != path:
            raise InputError(f"{files[found[0]]} and {path} answer the same instance; remove one")
    if not files:
        raise InputError(f"{folder} holds no solution file ({', '.join(INSTANCE_SUFFIXES)})")
    return files


def _judged(job: Job, key: InstanceKey, label: str, path: Path, rows: RowMaker) -> dict[str, Any]:
    problem, answer = find_problem(job.setting.problem), read_solution(path)
    instance = make_instance(key, job.setting.seed, FileRoot())
    budget = Budget(np.inf, 0.0, np.random.default_rng(0))
    result = run_solver(
        problem, own_solver(problem, label, lambda *_: answer, {}), instance, budget
    )
    solver = JobSolver(content_id(label, DataFile.read(path).sha256), label, label, {}, "{}", 0, 0)
    row = rows.row(solver, key, Outcome(result, instance.quantity, instance.digest()))
    return row | dict.fromkeys(("seconds", "time_limit_s", "requested_gap")) | {"trace": []}
