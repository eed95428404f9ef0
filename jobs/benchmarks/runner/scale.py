"""A job of a million tasks: running it, resuming it, and reading its store."""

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
    for name, arguments in commands.items():
        finished = wavebound(*arguments)
        print(f"{name}: {finished.seconds:.1f} s, {finished.peak_memory_mb:.0f} MB")
    print(f"page: {page.stat().st_size / 1e6:.2f} MB")
