"""The worker actor: runs batches in its sandboxes, and answers with finished rows."""

import gc
import time
from typing import Any, NamedTuple

import pyarrow as pa

from ...solvers.core.result import Status
from ..files.file_root import FileRoot
from ..spec.job import JobSolver, Setting
from ..store.schema import SCHEMA
from .orders import unpack
from .rows import RowMaker
from .sandbox import Sandbox


class Reply(NamedTuple):
    rows: bytes
    """An Arrow record batch of the store's schema, which costs the driver nothing to read."""
    finished: int
    failures: list[dict[str, Any]]
    """The rows among them that failed."""
    not_started: list[int]
    """Positions of the instances that the driver gets back."""
    running: int | None
    """The position of an instance still being solved. Call `resume` for it."""
    seconds: float
    attachments: dict[str, bytes]
    """Further record batches, by the folder that they go to."""


class Worker:
    def __init__(self, setting: Setting, run_id: str, packed_files: bytes | None) -> None:
        self._setting = setting
        self._root = FileRoot() if packed_files is None else FileRoot.unpack(packed_files)
        self._rows = RowMaker(setting, run_id)
        self._warm = False
        self._sandboxes: dict[str | None, Sandbox] = {}

    def ready(self) -> str:
        """Returns once the actor has started, with the name of its node."""
        import ray

        return ray.get_runtime_context().get_node_id()

    def run(self, order: bytes, slice_s: float) -> Reply:
        batch = unpack(order)
        self._solver, self._sandbox = batch.solver, self._sandbox_for(batch.solver)
        self._sandbox.start(batch, slice_s)
        return self.resume()

    def resume(self) -> Reply:
        started_s = time.monotonic()
        finished, not_started = self._sandbox.harvest()
        rows = [self._rows.row(self._solver, key, outcome) for key, outcome in finished]
        encoded = pa.RecordBatch.from_pylist(rows, SCHEMA).serialize().to_pybytes()
        if not self._warm:
            self._warm = True
            gc.freeze()  # All libraries are loaded by now, and need not be scanned in every batch.
        running, attachments = self._sandbox.running, self._rows.attachments(self._solver, finished)
        return Reply(
            rows=encoded,
            finished=len(rows),
            failures=[row for row in rows if Status(row["status"]).failed],
            not_started=[key.position for key in not_started],
            running=None if running is None else running.position,
            seconds=time.monotonic() - started_s,
            attachments={key: each.serialize().to_pybytes() for key, each in attachments.items()},
        )

    def _sandbox_for(self, solver: JobSolver) -> Sandbox:
        """Built-in solvers share one. Each user's code has its own, with its own modules."""
        code = solver.code.digest if solver.code else None
        if code not in self._sandboxes:
            self._sandboxes[code] = Sandbox(self._setting, self._root)
        return self._sandboxes[code]
