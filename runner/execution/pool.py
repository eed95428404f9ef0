"""The Ray actors of a run. The pool follows the cluster as it grows, shrinks and fails."""

import math
import queue
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

import ray
from ray import exceptions

from ..cluster.errors import ClusterError
from ..spec.job import Setting
from ..worker.actor import Reply, Worker
from .backlog import Lot

_SURVEY_INTERVAL_S = 1.0
_WORK_PER_NEW_WORKER_S = 10.0
"""The autoscaler is asked for no more workers than would each be busy for this long."""
_MAX_UNPLACED_WORKERS = 256
_IDLE_RELEASE_S = 10.0
_START_LIMIT_S = 600.0
_NO_ROOM_NOTICE_S = 3.0
_MAX_FAILED_STARTS = 5


@dataclass(eq=False)
class Member:
    actor: Any
    node: str = ""
    is_warm: bool = False
    """Whether it has finished a task."""
    lot: Lot | None = None
    """The tasks that it holds."""
    idle_since_s: float = 0.0


@dataclass(frozen=True)
class Loss:
    """A worker died. Where its node was pre-empted, none of its tasks can be the cause."""

    was_announced: bool


class Pool:
    def __init__(
        self,
        setting: Setting,
        run_id: str,
        packed_files: bytes | None,
        max_workers: int | None,
        wait_s: float,
        say: Callable[[str], None],
    ) -> None:
        self._needs: dict[str, float] = {"CPU": setting.cpus_per_task}
        if setting.memory_mb:
            self._needs["memory"] = round(setting.memory_mb * 1e6)
        options = {"num_cpus": self._needs["CPU"], "memory": self._needs.get("memory")}
        self._actor_type: Any = ray.remote(Worker).options(**options)
        self._arguments = (setting, run_id, packed_files and ray.put(packed_files))
        self._max_workers = max_workers or math.inf
        self._wait_s, self._say = wait_s, say

        self.idle: list[Member] = []
        self.busy: set[Member] = set()
        self._starting: dict[Member, None] = {}
        self._answers: queue.SimpleQueue[tuple[Member, Future]] = queue.SimpleQueue()
        self._next_survey_s = 0.0
        self._unstaffed_since_s: float | None = None
        self._saw_room = self._warned = self._has_worked = False
        self._failed_starts = 0

    @property
    def size(self) -> int:
        """The workers that run or are about to."""
        return len(self.idle) + len(self.busy) + len(self._starting)

    def call(self, member: Member, answer: ray.ObjectRef) -> None:
        answer.future().add_done_callback(lambda future: self._answers.put((member, future)))

    def rest(self, member: Member) -> None:
        self.busy.discard(member)
        member.lot, member.idle_since_s = None, time.monotonic()
        self.idle.append(member)

    def answers(self, timeout_s: float) -> Iterator[tuple[Member, Reply | Loss]]:
        """What busy workers have answered by now, waiting up to `timeout_s` for the first."""
        try:
            ready = [self._answers.get(timeout=timeout_s)]
        except queue.Empty:
            return
        ready += [self._answers.get() for _ in range(self._answers.qsize())]
        for member, future in ready:
            error = future.exception()
            if member in self._starting:
                member.node = "" if error else future.result()
                self._started(member, error)
            elif member in self.busy and error is None:
                yield member, future.result()
            elif member in self.busy:
                self.busy.remove(member)
                ray.kill(member.actor)
                self._next_survey_s = 0.0
                yield member, _as_loss(error)

    def follow_cluster(self, tasks_waiting: int, work_s: float) -> None:
        """Start and release workers to suit the cluster and the work that is left."""
        now_s = time.monotonic()
        if now_s < self._next_survey_s:
            return
        self._next_survey_s = now_s + _SURVEY_INTERVAL_S
        running = len(self.idle) + len(self.busy)
        capacity = sum(self._places(node["Resources"]) for node in ray.nodes() if node["Alive"])
        self._watch_for_room(now_s, capacity, running)

        # An actor without a place is a request to the autoscaler, and unlike an explicit request
        # it ends with the driver.
        worthwhile = max(capacity + 1, work_s / _WORK_PER_NEW_WORKER_S)
        most = min(self._max_workers, capacity + _MAX_UNPLACED_WORKERS)
        wanted = int(min(worthwhile, most, len(self.busy) + tasks_waiting))
        while self.size < wanted:
            member = Member(self._actor_type.remote(*self._arguments))
            self._starting[member] = None
            self.call(member, member.actor.ready.remote())
        while self.size > wanted and self._starting:
            ray.kill(self._starting.popitem()[0].actor)
        while self.idle and now_s - self.idle[0].idle_since_s > _IDLE_RELEASE_S:
            ray.kill(self.idle.pop(0).actor)

    def close(self) -> None:
        for member in (*self.idle, *self.busy, *self._starting):
            ray.kill(member.actor)

    def _places(self, resources: dict[str, float]) -> int:
        return int(min(resources.get(name, 0) // need for name, need in self._needs.items()))

    def _started(self, member: Member, error: BaseException | None) -> None:
        del self._starting[member]
        if error is None:
            self._has_worked = True
            self.rest(member)
            return
        self._failed_starts += 1
        if self._failed_starts >= _MAX_FAILED_STARTS and not self._has_worked:
            reason = str(error).strip().splitlines()[-1]
            raise ClusterError(
                f"workers cannot start: {reason}. Every node needs wavebound's dependencies"
            )

    def _watch_for_room(self, now_s: float, capacity: int, running: int) -> None:
        if running:
            self._unstaffed_since_s, self._saw_room, self._warned = None, False, False
            return
        self._unstaffed_since_s = self._unstaffed_since_s or now_s
        waited_s = now_s - self._unstaffed_since_s
        self._saw_room |= capacity > 0 and self._places(ray.available_resources()) > 0
        if self._saw_room:
            if waited_s > _START_LIMIT_S:
                raise ClusterError(f"no worker started in {waited_s:.0f} s; see Ray's logs")
            return
        memory = f" and {self._needs['memory'] / 1e6:g} MB" if "memory" in self._needs else ""
        lack = f"the cluster has no room: no node has {self._needs['CPU']} CPU{memory} free"
        if waited_s >= self._wait_s:
            raise ClusterError(
                f"{lack}. Add nodes, lower cpus_per_task or memory_mb, "
                "or give an autoscaler longer with --wait SECONDS"
            )
        if waited_s >= _NO_ROOM_NOTICE_S and not self._warned:
            self._warned = True
            self._say(f"{lack}; waiting up to {self._wait_s:g} s")


def _as_loss(error: BaseException | None) -> Loss:
    if isinstance(error, exceptions.RayTaskError):
        raise error  # Solvers' faults are rows, so this is a fault of wavebound's own.
    return Loss(getattr(error, "preempted", False))
