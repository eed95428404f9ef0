"""From a task's outcome to its row in the store."""

import json
import os
import socket
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa

from ..runtime.secrets import redacted
from ..spec.job import InstanceKey, JobSolver, Setting
from ..store.kept import as_batch
from ..store.schema import CERTIFICATES
from .tasks import Outcome

_MAX_MESSAGE_CHARS = 2000
_MAX_TRACEBACK_CHARS = 16000


@dataclass
class RowMaker:
    """Fills every column but `stored_at`, which the one writer of a run sets."""

    setting: Setting
    run_id: str
    worker: str = field(default_factory=lambda: f"{socket.gethostname()}:{os.getpid()}")

    def __post_init__(self) -> None:
        self._sense = self.setting.find_problem().sense.value

    def row(self, solver: JobSolver, key: InstanceKey, outcome: Outcome) -> dict[str, Any]:
        result, solution = outcome.result, outcome.result.solution
        quantity, unit = outcome.quantity or (None, None)
        return labels(self.setting, solver, key) | {
            "status": result.status.value,
            "objective": result.objective,
            "lower_bound": result.lower_bound,
            "upper_bound": result.upper_bound,
            "gap": result.gap,
            "seconds": result.seconds,
            "message": storable(result.message),
            "traceback": storable(result.traceback, _MAX_TRACEBACK_CHARS),
            "counters": json.dumps(result.counters),
            "metrics": json.dumps(result.metrics, default=float),
            "solution": solution and solution.model_dump_json(exclude_none=True),
            "trace": result.trace,
            "cpu_seconds": outcome.cpu_seconds,
            "peak_memory_mb": outcome.peak_memory_mb,
            "sense": self._sense,
            "quantity": quantity,
            "unit": unit,
            "instance_digest": outcome.instance_digest or key.point.digest,
            "worker": self.worker,
            "run_id": self.run_id,
        }

    def attachments(
        self, solver: JobSolver, finished: Sequence[tuple[InstanceKey, Outcome]]
    ) -> dict[str, pa.RecordBatch]:
        """By folder, the instances and certificates that the writer must get before these rows."""
        instances = [(o.instance_digest or "", o.instance) for _, o in finished if o.instance]
        certificates = [
            {
                "run_id": self.run_id,
                "task_id": _task_id(solver, key),
                "sense": self._sense,
                "bound": certificate.bound,
                "complete": certificate.complete,
                "certificate": certificate.json,
            }
            for key, outcome in finished
            if (certificate := outcome.result.certificate)
        ]
        batches = {"instances": as_batch(instances)} if instances else {}
        if certificates:
            batches["certificates"] = pa.RecordBatch.from_pylist(certificates, CERTIFICATES)
        return batches


def labels(setting: Setting, solver: JobSolver, key: InstanceKey) -> dict[str, Any]:
    """The columns that say which task a row answers."""
    return {
        "job": setting.name,
        "problem": setting.problem,
        "instance_id": key.id,
        "solver": solver.label,
        "drop": key.drop,
        "sample": key.sample,
        "params": key.point.params_json,
        "seed": setting.seed,
        "scenario": key.point.scenario_json,
        "instance_file": key.point.file_name,
        "options": solver.options_json,
        "time_limit_s": solver.time_limit_s,
        "requested_gap": solver.gap,
        "task_id": _task_id(solver, key),
    }


def _task_id(solver: JobSolver, key: InstanceKey) -> str:
    return f"{key.id}-{solver.id}"


def storable(text: str | None, max_chars: int = _MAX_MESSAGE_CHARS) -> str | None:
    """A solver's text as valid UTF-8 of bounded length, without secrets."""
    if text is None:
        return None
    text = redacted(text).encode(errors="backslashreplace").decode()
    half = max_chars // 2
    return text if len(text) <= max_chars else f"{text[:half]} [...] {text[-half:]}"
