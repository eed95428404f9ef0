"""What the runner costs: start-up, throughput against plain processes, and the driver's work."""

import compileall
import json
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from importlib.resources import files
from multiprocessing import get_context
from pathlib import Path
from unittest import mock

import numpy as np

from ..command import driver_record, tasks_per_s, wavebound

_WORKERS = 2


def start_up(folder: Path) -> None:
    """With the bytecode that `pip install` leaves, whatever this environment says."""
    for package in ("inputs", "channel", "solvers", "runner"):
        compileall.compile_dir(str(files(f"wavebound.{package}")), quiet=1)
    help_s = statistics.median(wavebound("--help").seconds for _ in range(7))
    wavebound("compile", "scfdma")
    runs = [wavebound("run", "quickstart", "--out", folder / str(n), "--quiet") for n in range(3)]
    print(f"--help: {help_s:.2f} s")
    print(f"warm quick start: {statistics.median(run.seconds for run in runs):.1f} s")
    wavebound("generate", "quickstart", "--set", "samples=1", "--out", folder / "instances")
    instance = min((folder / "instances").glob("*-0-0.json"))
    solves = [wavebound("solve", instance, "--json") for _ in range(7)]
    inside_ms = 1e3 * statistics.median(json.loads(each.output)["seconds"] for each in solves)
    whole_s = statistics.median(each.seconds for each in solves)
    print(f"solve of {inside_ms:.1f} ms, as a whole command: {whole_s:.2f} s")


def throughput(folder: Path) -> None:
    wavebound("run", "bench-runner-10ms", "--out", folder, "--workers", _WORKERS, "--quiet")
    on_ray = tasks_per_s(driver_record(folder))
    with ProcessPoolExecutor(_WORKERS, get_context("spawn")) as pool:
        plain = sum(pool.map(_plain_tasks_per_s, range(_WORKERS)))
    print(f"plain processes: {plain:.1f} tasks/s, {1e3 * _WORKERS / plain:.1f} ms a task")
    print(f"Ray workers: {on_ray:.1f} tasks/s, {on_ray / plain:.1%} of that")


def _plain_tasks_per_s(share: int) -> float:
    """Draw, solve and check a share of the job's tasks, and store nothing."""
    from ....runner.files.file_root import FileRoot
    from ....runner.spec.reading import read_job
    from ....runner.worker.tasks import TaskRunner

    job = read_job("bench-runner-10ms")
    runner, [solver] = TaskRunner(job.setting, FileRoot()), job.solvers
    keys = [job.instance_key(position) for position in range(share, job.instance_count, _WORKERS)]
    runner.run(solver, keys[0])
    started_s = time.perf_counter()
    for key in keys:
        runner.run(solver, key)
    return len(keys) / (time.perf_counter() - started_s)


def driver_cost(folder: Path) -> None:
    """Two runs that solve nothing, with large batches and with batches of one, give both costs."""
    from ....runner import run
    from ....runner.execution import backlog

    job, options = (
        "bench-runner-trivial",
        {"workers": _WORKERS, "quiet": True, "solvers": [lambda *_: None]},
    )
    run(job, folder / "large", overrides={"drops": 8}, **options)
    with mock.patch.object(backlog, "_MAX_BATCH_TASKS", 1):
        run(job, folder / "single", overrides={"drops": 1, "samples": 400}, **options)
    records = [driver_record(folder / name) for name in ("large", "single")]
    counts = [[record["batches"], record["tasks"]] for record in records]
    batch_s, row_s = np.linalg.solve(counts, [record["cpu_seconds"] for record in records])
    print(f"trivial tasks: {tasks_per_s(records[0]):,.0f} a second")
    print(f"driver: {1e6 * batch_s:.0f} µs a batch, {1e6 * row_s:.1f} µs a row")
