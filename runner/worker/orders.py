"""A batch on its way from the driver to a worker.

A job's few points and solvers go into thousands of batches, so each is pickled only once.
"""

import functools
import pickle
from collections.abc import Sequence
from typing import Any

import cloudpickle

from ..spec.job import InstanceKey, Job
from .tasks import Batch

_CACHED_PARTS = 1024

_loaded = functools.lru_cache(_CACHED_PARTS // 16)(pickle.loads)


class Orders:
    def __init__(self, job: Job) -> None:
        self._job, self._solvers = job, list(map(cloudpickle.dumps, job.solvers))
        self._point = functools.lru_cache(_CACHED_PARTS)(
            lambda index: cloudpickle.dumps(job.points[index])
        )

    def pack(self, solver: int, positions: Sequence[int]) -> bytes:
        job, per_point = self._job, self._job.drops * self._job.samples
        points = {index: self._point(index) for index in {each // per_point for each in positions}}
        return pickle.dumps((self._solvers[solver], points, positions, per_point, job.samples))


def unpack(order: bytes) -> Batch:
    solver, pickled, positions, per_point, samples = pickle.loads(order)
    points: dict[int, Any] = {index: _loaded(each) for index, each in pickled.items()}
    keys = [
        InstanceKey(at, points[at // per_point], *divmod(at % per_point, samples))
        for at in positions
    ]
    return Batch(_loaded(solver), keys)
