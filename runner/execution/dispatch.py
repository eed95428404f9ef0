"""The driver's loop: batches out to the pool, rows back to the store."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from ..spec.job import Job
from ..store.schema import SCHEMAS
from ..store.writer import RowWriter
from ..worker.actor import Reply
from ..worker.orders import Orders
from ..worker.rows import RowMaker
from ..worker.sandbox import failed
from .backlog import Backlog, Lot
from .display import Display
from .pool import Loss, Member, Pool

_SHORTEST_BATCH_S = 1.2
"""A worker idles for a round trip between batches, which on a busy host can take 20 ms."""
_LONGEST_BATCH_S = 4.0
"""With its slice and the writer's interval, this keeps a result's way to disk under 10 s."""
_BATCH_S_PER_WORKER = 0.01
"""With more workers batches grow, so that the driver sees a few hundred a second at most."""
_SLICE_PER_BATCH = 1.5
"""Workers hand in what they have after this many times a batch's planned length."""
_POLL_S = 0.1
_SUSPECT_AFTER, _TRIES_ALONE = 2, 3
"""A task that has been lost so often runs with no other on its node, where a loss is its own."""


@dataclass
class Dispatcher:
    """Each worker holds one batch, so what is in flight is bounded by the size of the pool."""

    job: Job
    backlog: Backlog
    pool: Pool
    writer: RowWriter
    display: Display
    rows: RowMaker
    batches: int = 0
    first_batch_at_s: float | None = None
    first_row_at_s: float | None = None
    suspects: list[Lot] = field(default_factory=list)
    """Single tasks that may be what kills workers, waiting for a node."""

    def __post_init__(self) -> None:
        self._orders, self._on_trial = Orders(self.job), set[Member]()

    def run(self) -> None:
        """Until no task is left. On Ctrl-C or SIGTERM, finished rows are fetched first."""
        with _stop_requests() as stop:
            while (self.backlog or self.suspects or self.pool.busy) and not stop.is_set():
                self.pool.follow_cluster(
                    len(self.backlog) + len(self.suspects), self.backlog.work_s
                )
                self._collect(feed=True)
            if not stop.is_set():
                return
            deadline_s = time.monotonic() + _SLICE_PER_BATCH * self._batch_s + 1.0
            while self.pool.busy and time.monotonic() < deadline_s:
                self._collect(feed=False)
        raise KeyboardInterrupt

    @property
    def _batch_s(self) -> float:
        wanted_s = _BATCH_S_PER_WORKER * len(self.pool.busy)
        return min(max(wanted_s, _SHORTEST_BATCH_S), _LONGEST_BATCH_S)

    def _collect(self, *, feed: bool) -> None:
        for member, answer in self.pool.answers(_POLL_S):
            assert member.lot is not None
            if isinstance(answer, Loss):
                self._lost(member.lot, answer)
            else:
                self._answered(member, member.lot, answer)
            if feed:
                self._feed()
        if feed:
            self._feed()
        self.writer.raise_failure()
        self.display.advance(0)

    def _feed(self) -> None:
        idle = self.pool.idle
        held = self._hold_for_suspects() if self.suspects or self._on_trial else []
        while idle and self.backlog:
            lot = self.backlog.take(self._batch_s, self.pool.size)
            self._send(idle.pop(), lot)
        idle[:0] = held

    def _hold_for_suspects(self) -> list[Member]:
        """Give each suspect a node that is empty. Returns the idle workers that must stay so."""
        idle, busy = self.pool.idle, {member.node for member in self.pool.busy}
        self._on_trial &= self.pool.busy
        reserved = {member.node for member in self._on_trial}
        # A new worker may die of anything while it warms up, so it first runs other tasks, if any.
        fit = {member for member in (*idle, *self.pool.busy) if member.is_warm or not self.backlog}
        for node in sorted({member.node for member in fit} - reserved)[: len(self.suspects)]:
            reserved.add(node)
            if node not in busy:
                idle.remove(member := next(each for each in fit if each.node == node))
                self._on_trial.add(member)
                self._send(member, self.suspects.pop())
        held = [member for member in idle if member.node in reserved]
        idle[:] = [member for member in idle if member.node not in reserved]
        return held

    def _send(self, member: Member, lot: Lot) -> None:
        member.lot = lot
        self.pool.busy.add(member)
        order = self._orders.pack(lot.solver, lot.positions.tolist())
        self.pool.call(member, member.actor.run.remote(order, _SLICE_PER_BATCH * self._batch_s))
        self.batches += 1
        self.first_batch_at_s = self.first_batch_at_s or time.monotonic()

    def _answered(self, member: Member, lot: Lot, reply: Reply) -> None:
        if reply.finished:
            member.is_warm = True
            self.first_row_at_s = self.first_row_at_s or time.monotonic()
            for folder, batch in (reply.attachments | {"results": reply.rows}).items():
                self.writer.add(pa.ipc.read_record_batch(batch, SCHEMAS[folder]), folder)
        for row in reply.failures:
            self.display.failure(row)
        self.display.advance(reply.finished)
        self.backlog.observe(lot.solver, reply.finished, reply.seconds)
        self.backlog.put_back(lot.solver, reply.not_started)
        if reply.running is None:
            self.pool.rest(member)
        else:
            member.lot = lot._replace(positions=np.array([reply.running]))
            self.pool.call(member, member.actor.resume.remote())

    def _lost(self, lot: Lot, loss: Loss) -> None:
        """A batch gets a second chance, and then its tasks go singly."""
        losses = lot.losses + (not loss.was_announced)
        if losses < _SUSPECT_AFTER:
            self.backlog.put_back(lot.solver, lot.positions, losses)
        elif lot.positions.size > 1:
            for position in reversed(lot.positions.tolist()):
                self.backlog.put_back(lot.solver, [position], _SUSPECT_AFTER - 1)
        elif losses < _SUSPECT_AFTER + _TRIES_ALONE:
            self.suspects.append(lot._replace(losses=losses))
        else:
            solver, key = self.job.solvers[lot.solver], self.job.instance_key(int(lot.positions[0]))
            cause = f"its worker or its node died {_TRIES_ALONE} times while it ran there alone"
            row = self.rows.row(solver, key, failed(self.job.setting, solver, cause, 0.0))
            self.writer.add(row | {"seconds": None})
            self.display.failure(row)
            self.display.advance(1)


@contextmanager
def _stop_requests() -> Iterator[threading.Event]:
    """Turn signals into a flag, so that none lands between a row's arrival and its writing."""
    stop = threading.Event()
    in_main_thread = threading.current_thread() is threading.main_thread()
    numbers = [signal.SIGINT, signal.SIGTERM] if in_main_thread else []
    if in_main_thread and signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:
        numbers.append(signal.SIGHUP)
    usual = {number: signal.signal(number, lambda *_: stop.set()) for number in numbers}
    try:
        yield stop
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler or signal.SIG_DFL)
