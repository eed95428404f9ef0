"""The record of a run: what was asked for, and where and with what it ran."""

import platform
import socket
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from importlib import metadata
from typing import Any

from ..files.file_root import FileRoot
from ..runtime.version import VERSION
from ..spec.job import Job
from ..store.problems import problem_record
from ..store.store import Store, StoreError

_LIBRARIES = ("ray", "numpy", "scipy", "numba", "ortools", "highspy", "clarabel", "pyarrow")


@contextmanager
def recorded_run(store: Store, job: Job, root: FileRoot, pending: int) -> Iterator[dict[str, Any]]:
    """Store a record at the start, and again with the ending and what the caller has added."""
    started = datetime.now(UTC)
    record: dict[str, Any] = {
        "run_id": f"{started:%Y%m%dT%H%M%S}-{uuid.uuid4().hex[:8]}",
        "job": job.name,
        "started_at": started.isoformat(timespec="seconds"),
        # Clocks cannot order runs: they differ between machines, and two runs may share a second.
        "sequence": 1 + max((run.get("sequence", 0) for run in store.runs()), default=0),
        "ending": "unknown",
        "tasks": job.task_count,
        "tasks_pending": pending,
        "host": socket.gethostname(),
        "platform": platform.platform(),
        "versions": {"wavebound": VERSION, "python": platform.python_version()} | _versions(),
        "spec": job.spec,
        "solvers": {solver.label: solver.id for solver in job.solvers},
        "revisions": {solver.label: solver.revision for solver in job.solvers},
        "certifying": [solver.id for solver in job.solvers if solver.certify],
        "metrics": {metric.label: metric.id for metric in job.metrics},
        "points": [point.id for point in job.points],
    }
    if own := problem_record(job, root):
        record["own_problem"] = own
    store.add_run(record["run_id"], record)
    try:
        yield record
        record["ending"] = "finished"
    except BaseException as error:
        record["ending"] = "interrupted" if isinstance(error, KeyboardInterrupt) else "failed"
        raise
    finally:
        record["ended_at"] = datetime.now(UTC).isoformat(timespec="seconds")
        with suppress(StoreError):  # The first record stands, and the real fault is on its way.
            store.add_run(record["run_id"], record)


def _versions() -> dict[str, str]:
    versions = {}
    for library in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[library] = metadata.version(library)
    return versions
