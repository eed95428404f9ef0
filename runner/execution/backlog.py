"""The tasks that no worker holds, and how many of them to hand out at a time."""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...channel.arrays import Ints

_MAX_BATCH_TASKS = 4000
_GROWTH = 4
_SMOOTHING = 0.5


class Lot(NamedTuple):
    """Tasks of one solver, by the positions of their instances."""

    solver: int
    positions: Ints
    losses: int = 0
    """How often a worker has died while it held these."""


class _SolverQueue:
    def __init__(self, solver: int, positions: Ints) -> None:
        self.lots = deque([Lot(solver, positions)] if positions.size else [])
        self.size = int(positions.size)
        self.task_s: float | None = None
        self.largest_batch = 1


class Backlog:
    """Hands out batches that should take a given time, judged by each solver's recent tasks."""

    def __init__(self, pending: Sequence[Ints]) -> None:
        self._queues = [_SolverQueue(solver, part) for solver, part in enumerate(pending)]

    def __len__(self) -> int:
        return sum(queue.size for queue in self._queues)

    @property
    def work_s(self) -> float:
        """An estimate of the time that one worker would need for all of it."""
        return sum(queue.size * (queue.task_s or 0.0) for queue in self._queues)

    def take(self, batch_s: float, workers: int) -> Lot:
        # The solver that is furthest behind goes first, so an interrupted run can be compared.
        queue = min((q for q in self._queues if q.lots), key=lambda q: q.lots[0].positions[0])
        in_time = batch_s / queue.task_s if queue.task_s else 1
        fair_share = math.ceil(queue.size / workers)
        count = max(1, round(min(in_time, fair_share, queue.largest_batch)))
        lot = queue.lots.popleft()
        if count < lot.positions.size:
            queue.lots.appendleft(lot._replace(positions=lot.positions[count:]))
            lot = lot._replace(positions=lot.positions[:count])
        queue.size -= lot.positions.size
        return lot

    def put_back(self, solver: int, positions: Sequence[int] | Ints, losses: int = 0) -> None:
        if len(positions):
            self._queues[solver].lots.appendleft(Lot(solver, np.asarray(positions), losses))
            self._queues[solver].size += len(positions)

    def observe(self, solver: int, tasks: int, seconds: float) -> None:
        """Learn from a worker that finished so many tasks in so long."""
        if tasks:
            queue, task_s = self._queues[solver], seconds / tasks
            # A batch that was too short costs little, so good news counts at once.
            usual_s = min(queue.task_s or task_s, task_s)
            queue.task_s = _SMOOTHING * usual_s + (1 - _SMOOTHING) * task_s
            queue.largest_batch = min(max(queue.largest_batch, _GROWTH * tasks), _MAX_BATCH_TASKS)
