"""How many workers one driver feeds.

The driver, Ray's calls and the store are real. A few actors stand in for all the workers: each
waits for as long as its batch would take, and answers with a real row for each task.
"""

import asyncio
import itertools
import time
from pathlib import Path
from typing import Any
from unittest import mock

import pyarrow as pa

from ..command import driver_record

_TASK_S, _STAND_INS = 1.0, 2
_WARM_UP_S, _WINDOW_S, _TASKS_PER_WORKER = 15.0, 20.0, 50
"""Batches have grown to their size before the window, and work is left after it."""


class _StandIn:
    def __init__(self, setting: Any, run_id: str, started_s: float) -> None:
        from ....runner.files.file_root import FileRoot
        from ....runner.worker.rows import RowMaker
        from ....runner.worker.tasks import TaskRunner

        self._runner, self._rows = TaskRunner(setting, FileRoot()), RowMaker(setting, run_id)
        self._outcome, self._busy_s = None, 0.0
        self._window_s = (started_s + _WARM_UP_S, started_s + _WARM_UP_S + _WINDOW_S)

    async def ready(self) -> str:
        return "node"

    async def busy_s(self) -> float:
        return self._busy_s

    async def run(self, order: bytes, slice_s: float) -> Any:
        from ....runner.store.schema import SCHEMA
        from ....runner.worker.actor import Reply
        from ....runner.worker.orders import unpack

        batch, start_s = unpack(order), time.monotonic()
        end_s = start_s + _TASK_S * len(batch.keys)
        self._busy_s += max(min(end_s, self._window_s[1]) - max(start_s, self._window_s[0]), 0.0)
        self._outcome = self._outcome or self._runner.run(batch.solver, batch.keys[0])
        rows = [self._rows.row(batch.solver, key, self._outcome) for key in batch.keys]
        encoded = pa.RecordBatch.from_pylist(rows, SCHEMA).serialize().to_pybytes()
        await asyncio.sleep(end_s - time.monotonic())
        return Reply(encoded, len(rows), [], [], None, end_s - start_s, {})


def feeding(folder: Path) -> None:
    for workers in (2000, 3000):
        share = _busy_share(folder / str(workers), workers)
        record = driver_record(folder / str(workers))
        load = f"{record['cpu_seconds'] / record['seconds']:.0%} of a core"
        print(f"{workers:,} workers on tasks of {_TASK_S:g} s: {share:.1%} busy; driver {load}")


def _busy_share(store: Path, workers: int) -> float:
    from ....runner import run
    from ....runner.cluster.ray_settings import tamed_ray

    with tamed_ray(private=True):
        import ray

        from ....runner.execution import pool

    busy_s: list[float] = []

    class SimulatedPool(pool.Pool):
        def __init__(self, setting: Any, run_id: str, *others: Any) -> None:
            super().__init__(setting, run_id, *others)
            kind: Any = ray.remote(_StandIn).options(max_concurrency=workers)
            self._stand_ins = [
                kind.remote(setting, run_id, time.monotonic()) for _ in range(_STAND_INS)
            ]
            turns = itertools.cycle(self._stand_ins)
            self._actor_type, self._max_workers = mock.Mock(remote=lambda *_: next(turns)), workers

        def _places(self, resources: dict[str, float]) -> int:
            return workers

        def close(self) -> None:
            busy_s.extend(ray.get([each.busy_s.remote() for each in self._stand_ins]))

    points = 5
    sizes = {"drops": _TASKS_PER_WORKER // points, "samples": workers}
    with mock.patch.object(pool, "Pool", SimulatedPool), mock.patch.object(ray, "kill"):
        run(
            "bench-runner-trivial",
            store,
            solvers=["greedy"],
            overrides=sizes,
            workers=_STAND_INS,
            quiet=True,
        )
    return sum(busy_s) / (workers * _WINDOW_S)
