"""What the runner costs: start-up, throughput against plain processes, and the driver's work."""

import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from unittest import mock

import numpy as np

from ..command import driver_record, tasks_per_s, wavebound

_WORKERS = 2
_DRIVER_LOAD = 0.7
"""The share of one core that a driver can spend before workers begin to wait for it."""


def start_up(folder: Path) -> None:
    help_s = statistics.median(wavebound("--help").seconds for _ in range(7))
    wavebound("compile", "scfdma")
    runs = [wavebound("run", "quickstart", "--out", folder / str(n), "--quiet") for n in range(3)]
    print(f"--help: {help_s:.2f} s")
    print(f"warm quick start: {statistics.median(run.seconds for run in runs):.1f} s")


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
    # In a large pool, tasks of a second go four to a batch.
    print(f"one driver feeds {_DRIVER_LOAD / (batch_s / 4 + row_s):,.0f} workers on 1 s tasks")
