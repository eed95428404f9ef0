"""Times the installed command, and reads what its driver recorded."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

WAVEBOUND = Path(sys.executable).with_name("wavebound")


class Finished(NamedTuple):
    output: str
    seconds: float
    peak_memory_mb: float
    """Of the largest among the command's process and those that it waited for."""


def wavebound(*arguments: object, env: dict[str, str] | None = None) -> Finished:
    started_s = time.perf_counter()
    command = [WAVEBOUND, *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | (env or {}))
    assert process.stdout is not None
    with process.stdout:
        output = process.stdout.read().decode()
    _, status, usage = os.wait4(process.pid, 0)
    # Exit code 1 means that some task failed, which a benchmark's query shows.
    if (code := os.waitstatus_to_exitcode(status)) not in (0, 1):
        raise subprocess.CalledProcessError(code, command)
    return Finished(output, time.perf_counter() - started_s, usage.ru_maxrss * 1024 / 1e6)


def driver_record(store: Path) -> dict[str, Any]:
    """What the driver of the store's first run measured of itself, and its number of tasks."""
    record = json.loads(min(store.glob("runs/*.json")).read_text())
    return record["driver"] | {"tasks": record["tasks_pending"]}


def tasks_per_s(record: dict[str, Any]) -> float:
    """From the first row to the last, so without start-up."""
    return (record["tasks"] - 1) / (record["seconds"] - record["first_row_s"])
