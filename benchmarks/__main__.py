"""`python -m benchmarks [WORD...]` runs the benchmarks whose names contain one of the words."""

import functools
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from . import chaos, overheads, scale
from .command import wavebound

_JOBS = Path(__file__).parents[1] / "jobs"


def run_and_query(query: Path, folder: Path) -> None:
    """A solver benchmark is a job, and a query of the same name that gives its figures."""
    wavebound("run", query.stem, "--out", folder, "--workers", 2, "--quiet")
    print(wavebound("query", folder, query.read_text()).output)


def main(words: list[str]) -> None:
    benchmarks: dict[str, Callable[[Path], None]] = {
        query.stem: functools.partial(run_and_query, query) for query in sorted(_JOBS.glob("*.sql"))
    }
    benchmarks |= {
        "bench-runner-start": overheads.start_up,
        "bench-runner-throughput": overheads.throughput,
        "bench-runner-driver": overheads.driver_cost,
        "bench-runner-million": scale.million_tasks,
        "bench-runner-chaos": chaos.chaos,
    }
    for name, benchmark in benchmarks.items():
        if not words or any(word in name for word in words):
            print(f"== {name}", flush=True)
            with tempfile.TemporaryDirectory() as folder:
                benchmark(Path(folder))


if __name__ == "__main__":
    main(sys.argv[1:])
