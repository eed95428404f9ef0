"""Running a job from Python."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from .analysis.exhibits.checking import checked
from .analysis.exhibits.writing import write_exhibits
from .analysis.summary.loading import results_frame
from .cluster.session import DEFAULT_WAIT_S
from .execution.driver import RunOptions, default_store, run_job
from .execution.shard import Shard
from .spec.reading import JobSource, read_job
from .store.store import StoreName


def run(
    job: JobSource,
    out: StoreName | None = None,
    *,
    workers: int | None = None,
    address: str | None = None,
    solvers: Sequence[Any] | None = None,
    overrides: Mapping[str, Any] | None = None,
    retry_failed: bool = False,
    wait_s: float = DEFAULT_WAIT_S,
    quiet: bool = False,
    shard: str | None = None,
) -> pd.DataFrame:
    """Run what the store lacks of a job, write its figures and tables, and return its rows.

    Args:
        job: A spec's path, a bundled job's name, or a spec as a dictionary, in which
            functions may stand for solvers, metrics and draws, and a class for the problem.
        out: The store, a folder or an s3:// prefix. By default `stores/<job name>`.
        workers: At most so many; by default one for each CPU. With 0, tasks run in this process.
        address: HOST:PORT of a Ray cluster's head, in place of a private Ray.
        solvers: In place of the spec's. Entries may be functions, as in a spec's `solvers`.
        overrides: Keys of the spec to change, as `--set` does.
        retry_failed: Also run the tasks that ended in `error` or `invalid`.
        wait_s: How long to wait for a cluster that has no room.
        quiet: Show no progress.
        shard: "I/N" runs the I-th of N even shares, from 0. Figures wait for the whole job.

    Raises:
        InputError: For a mistaken spec, an unusable store or an unusable cluster.
    """
    options = RunOptions(workers, address, retry_failed, wait_s, quiet, Shard.parse(shard or "0/1"))
    changes = dict(overrides or {}) | ({} if solvers is None else {"solvers": list(solvers)})
    resolved = checked(read_job(job, changes, in_process=workers == 0))
    for note in () if quiet else resolved.notes:
        print(note)
    results, _, left = run_job(resolved, out or default_store(resolved), options)
    if not left:
        write_exhibits(results, resolved)
    return results_frame(results)
