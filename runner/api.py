"""Running a job from Python."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from .analysis.rows.frames import results_frame
from .cluster.session import DEFAULT_WAIT_S
from .execution.driver import RunOptions, default_store, run_job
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
) -> pd.DataFrame:
    """Run what the store lacks of a job, and return the job's rows.

    Args:
        job: A spec's path, a bundled job's name, or a spec as a dictionary.
        out: The store, a folder or an s3:// prefix. By default `stores/<job name>`.
        workers: At most so many; by default one for each CPU. With 0, tasks run in this process.
        address: HOST:PORT of a Ray cluster's head, in place of a private Ray.
        solvers: In place of the spec's. Entries may be functions, as in a spec's `solvers`.
        overrides: Keys of the spec to change, as `--set` does.
        retry_failed: Also run the tasks that ended in `error` or `invalid`.
        wait_s: How long to wait for a cluster that has no room.
        quiet: Show no progress.

    Raises:
        InputError: For a mistaken spec, an unusable store or an unusable cluster.
    """
    options = RunOptions(workers, address, retry_failed, wait_s, quiet)
    changes = dict(overrides or {}) | ({} if solvers is None else {"solvers": list(solvers)})
    resolved = read_job(job, changes)
    for note in () if quiet else resolved.notes:
        print(note)
    return results_frame(run_job(resolved, out or default_store(resolved), options))
