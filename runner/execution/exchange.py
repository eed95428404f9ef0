"""Instances out to other programs, and their solutions back into a store."""

import functools
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ...inputs.data_file import DataFile
from ...inputs.errors import InputError
from ...solvers.core.instance import BaseInstance
from ...solvers.core.solution import BaseSolution
from ...solvers.own.instance import OwnInstance
from ...solvers.own.solution import OwnSolution
from ...solvers.problems import find_problem
from ..files.datasets import Dataset
from ..files.file_root import FileRoot
from ..files.instances import INSTANCE_SUFFIXES, read_solution, write_instance
from ..files.stacks import SolutionStack
from ..spec.job import InstanceKey, Job, JobSolver, content_id
from ..store.recall import keep_sources
from ..store.store import Store, StoreName
from ..store.views import connect
from ..store.writer import RowWriter
from ..worker.rows import RowMaker
from ..worker.tasks import Work
from .display import Display
from .local import Outcomes, run_tasks
from .measuring import measure_solutions
from .plan import make_plan
from .provenance import recorded_run


class Imported(NamedTuple):
    solutions: int
    failed: int
    missing: int
    """Instances of the job that got no solution."""


class _Answers(NamedTuple):
    positions: Mapping[int, Any]
    """Of the instances, each with where its solution lies."""
    read: Callable[[Any], Any]
    digest: Callable[[Any], str]


def generate(job: Job, folder: Path, suffix: str) -> None:
    """Write each instance of the job as `<instance_id><suffix>`."""
    folder.mkdir(parents=True, exist_ok=True)
    folder, reference = folder.absolute(), _reference(job, folder)

    def write(instance_id: str, instance: BaseInstance) -> None:
        named = OwnInstance(reference, instance.to_arrays()) if job.setting.own else instance
        write_instance(named, folder / f"{instance_id}{suffix}")

    _for_each_instance(job, write)


def generate_dataset(job: Job, path: Path) -> None:
    """Write all instances of the job into one file of stacked arrays."""
    dataset = Dataset(path)
    _for_each_instance(job, lambda name, instance: dataset.add(name, instance.to_arrays()))
    dataset.write(_reference(job, path.parent), {})


def _reference(job: Job, folder: Path) -> str:
    return job.setting.own.reference_from(folder) if job.setting.own else job.setting.problem


def _for_each_instance(job: Job, use: Callable[[str, BaseInstance], None]) -> None:
    keys = map(job.instance_key, range(job.instance_count))
    with _tasks(job, "draw", keys, Work.DRAW) as outcomes:
        for key, outcome in outcomes:
            if outcome.instance is None:
                raise InputError(f"instance {key.id} cannot be made: {outcome.result.message}")
            use(key.id, outcome.instance)


def _stand_in(job: Job, label: str) -> JobSolver:
    """For tasks in which nothing is solved."""
    limit_s = job.spec["time_limit_s"]
    return JobSolver(
        "", label, label, {}, "{}", limit_s, job.spec["gap"], absolute_gap=job.spec["absolute_gap"]
    )


def _tasks(job: Job, label: str, keys: Iterable[InstanceKey], work: Work) -> "closing[Outcomes]":
    in_process = not job.instance_code()
    return run_tasks(
        job.setting, FileRoot(), _stand_in(job, label), keys, work, in_process=in_process
    )


def import_solutions(job: Job, source: Path, label: str, out: StoreName) -> Imported:
    """Judge a folder of solution files, or one file of stacked ones, and store their rows."""
    if not label.strip() or label in (solver.label for solver in job.solvers):
        raise InputError(f"the solver name {label!r} is empty, or is one of the job's own")
    answers = (_stacked if source.is_file() else _in_files)(job, source.absolute())
    for place in answers.positions.values():  # What cannot be read is refused before any is stored.
        answers.read(place)

    store, count = Store.create(out), len(answers.positions)
    plan = make_plan(job, store, set_aside=True)
    query = "SELECT task_id FROM newest_rows WHERE job = ? AND solver = ?"
    found = connect(store.sound_parts()).execute(query, [job.name, label]).fetchall()
    stored = {task for (task,) in found}
    keep_sources(store, job, FileRoot())
    keys = (
        job.instance_key(position)._replace(solution=answers.read(place))
        for position, place in answers.positions.items()
    )
    display, failed, stand_in = (
        Display(job.name, count, count, quiet=True),
        0,
        _stand_in(job, label),
    )
    with (
        recorded_run(store, job, FileRoot(), count) as record,
        RowWriter(store, plan.newest_stored_at, plan.kept) as writer,
        _tasks(job, label, keys, Work.JUDGE) as outcomes,
    ):
        record["imported"] = label
        rows = RowMaker(job.setting, record["run_id"])
        for key, outcome in outcomes:
            solver = replace(
                stand_in, id=content_id(label, answers.digest(answers.positions[key.position]))
            )
            row = rows.row(solver, key, outcome) | {"trace": []}
            row |= dict.fromkeys(
                ("seconds", "cpu_seconds", "peak_memory_mb", "time_limit_s", "requested_gap")
            )
            if outcome.result.status.failed:
                failed += 1
                display.failure(row)
            for folder, batch in rows.attachments(solver, [(key, outcome)]).items():
                writer.add(batch, folder)
            if row["task_id"] not in stored:
                writer.add(row)
    failed += measure_solutions(job, store, FileRoot(), quiet=True)
    return Imported(count, failed, job.instance_count - count)


def _positions(job: Job) -> dict[str, list[int]]:
    """By each name of an instance: its id, the id that its file gave it, or its file's name."""
    positions = defaultdict(list)
    for key in map(job.instance_key, range(job.instance_count)):
        point = key.point
        file = Path(point.file_name).stem if point.file_name and point.index is None else None
        for name in {key.id, point.alias or file or key.id}:
            positions[name].append(key.position)
    return positions


def _solution_type(job: Job) -> type[BaseSolution]:
    own = job.setting.own
    base = own.outline.variant_of if own else job.setting.problem
    return find_problem(base).solution if base else OwnSolution


def _in_files(job: Job, folder: Path) -> _Answers:
    positions, files = _positions(job), dict[int, Path]()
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
    read = functools.partial(read_solution, typed=_solution_type(job) is not OwnSolution)
    return _Answers(files, read, lambda path: DataFile.read(path).sha256)


def _stacked(job: Job, path: Path) -> _Answers:
    """Without ids, they are in the order of the job's instances."""
    stack = SolutionStack(path, _solution_type(job))
    if stack.ids is None and stack.size != job.instance_count:
        raise InputError(
            f"{path} has {stack.size:,} solutions, and {job.name} has {job.instance_count:,} "
            "instances; give one for each, in their order, or an array instance_id"
        )
    samples = {index: index for index in range(stack.size)} if stack.ids is None else {}
    positions = _positions(job) if stack.ids else {}
    for index, name in enumerate(stack.ids or ()):
        if len(found := positions.get(name, [])) != 1:
            raise InputError(
                f"{path}: instance_id[{index}] is {name!r}, which is not one instance of "
                f"{job.name}; give the job and --set that the ids came from"
            )
        if samples.setdefault(found[0], index) != index:
            raise InputError(f"{path}: instance_id has {name!r} twice")
    return _Answers(samples, stack.solution, stack.digest)
