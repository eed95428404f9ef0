"""Large jobs: a million tasks that are run, resumed and read, and a data set."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from ..command import driver_record, tasks_per_s, wavebound


def million_tasks(folder: Path) -> None:
    store, page = folder / "store", folder / "report.html"
    run = ("run", "bench-runner-trivial", "--out", store, "--workers", 2, "--quiet")
    wavebound(*run)
    record = driver_record(store)
    print(f"{record['tasks']:,} tasks at {tasks_per_s(record):,.0f} a second")
    print(f"driver's peak memory: {record['peak_memory_mb']:.0f} MB")
    print(f"after Ray was up: first batch {record['first_batch_s']:.1f} s, ", end="")
    print(f"first row {record['first_row_s']:.1f} s")
    commands = {
        "run with nothing left": run,
        "summary": ("summary", store),
        "figure": ("figure", store, "--y", "distance", "--out", folder / "figure.pdf"),
        "figure, a CDF": ("figure", store, "--kind", "cdf", "--out", folder / "figure.pdf"),
        "table": ("table", store, "--value", "objective,distance", "--format", "latex"),
        "report": ("report", store, "--out", page),
    }
    _time_each(commands)
    print(f"page: {page.stat().st_size / 1e6:.2f} MB")


def dataset(folder: Path) -> None:
    """Out of a store that draws them again, into a job, and out of a store that keeps them."""
    store, again, job = folder / "store", folder / "again", folder / "job.json"
    wavebound("run", "bench-runner-dataset", "--out", store, "--workers", 2, "--quiet")
    job.write_text(json.dumps({"instances": [{"file": "set.npz", "stacked": True}]}))
    commands = {
        "export as .npz": ("export", store, "--dataset", folder / "set.npz"),
        "export as .mat": ("export", store, "--dataset", folder / "set.mat"),
        "import": ("import", job, folder / "set.npz", "--solver", "back", "--out", again),
        "export of kept instances": ("export", again, "--dataset", folder / "again.npz"),
    }
    _time_each(commands)


def _time_each(commands: Mapping[str, Sequence[object]]) -> None:
    for name, arguments in commands.items():
        finished = wavebound(*arguments)
        print(f"{name}: {finished.seconds:.1f} s, {finished.peak_memory_mb:.0f} MB")
