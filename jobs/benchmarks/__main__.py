"""Runs the benchmarks whose names contain one of the words that it is given, or all."""

import functools
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from . import certificates
from .command import wavebound
from .deadlines import deadlines
from .runner import chaos, feeding, overheads, scale

_JOBS = Path(__file__).parent


def run_and_query(job: str, query: Path, folder: Path) -> None:
    finished = wavebound("run", job, "--out", folder, "--workers", 2, "--quiet")
    print(wavebound("query", folder, query.read_text()).output, end="")
    print(f"whole job: {finished.seconds:.0f} s")


def main(words: list[str]) -> None:
    # A solver benchmark is a job and the query of its name, or else that of its problem.
    benchmarks: dict[str, Callable[[Path], None]] = {
        job.stem: functools.partial(run_and_query, job.stem, query)
        for query in sorted(_JOBS.glob("*/*.sql"), key=lambda path: path.stem)
        for job in sorted(query.parent.glob(f"{query.stem}*.yaml"))
    }
    benchmarks |= {
        "bench-certificates-papers": certificates.papers_sizes,
        "bench-certificates-hard": certificates.hard_families,
        "bench-deadlines": deadlines,
        "bench-runner-start": overheads.start_up,
        "bench-runner-throughput": overheads.throughput,
        "bench-runner-driver": overheads.driver_cost,
        "bench-runner-feeding": feeding.feeding,
        "bench-runner-million": scale.million_tasks,
        "bench-runner-dataset": scale.dataset,
        "bench-runner-chaos": chaos.chaos,
    }
    for name, benchmark in benchmarks.items():
        if not words or any(word in name for word in words):
            print(f"== {name}", flush=True)
            with tempfile.TemporaryDirectory() as folder:
                benchmark(Path(folder))


if __name__ == "__main__":
    main(sys.argv[1:])
