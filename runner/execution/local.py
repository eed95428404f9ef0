"""Runs tasks without Ray: in a sandbox, or in the calling process, where a debugger can follow.

In the calling process exceptions still become outcomes, but nothing can stop an endless loop or
survive a crash.
"""

import itertools
import sys
from collections.abc import Generator, Iterable
from contextlib import closing

from ..files.file_root import FileRoot
from ..own.loading import surroundings
from ..spec.job import InstanceKey, JobSolver, Setting
from ..worker.sandbox import Sandbox
from ..worker.tasks import Batch, Outcome, TaskRunner, Work

Outcomes = Generator[tuple[InstanceKey, Outcome], None, None]

_TASKS_PER_BATCH = 2000
_SLICE_S = 2.0


def run_tasks(
    setting: Setting,
    root: FileRoot,
    solver: JobSolver,
    keys: Iterable[InstanceKey],
    work: Work = Work.SOLVE,
    *,
    in_process: bool = False,
) -> "closing[Outcomes]":
    """In the order of the keys. Go through them inside a `with` block."""
    return closing((_here if in_process else _in_sandbox)(setting, root, solver, keys, work))


def _here(
    setting: Setting, root: FileRoot, solver: JobSolver, keys: Iterable[InstanceKey], work: Work
) -> Outcomes:
    runner = TaskRunner(setting, root)
    with surroundings(root / setting.folder):
        for key in keys:
            outcome = runner.run(solver, key, work)
            if outcome.result.message == "bdb.BdbQuit":  # The user has left the debugger.
                raise KeyboardInterrupt
            yield key, outcome


def _in_sandbox(
    setting: Setting, root: FileRoot, solver: JobSolver, keys: Iterable[InstanceKey], work: Work
) -> Outcomes:
    waiting: list[InstanceKey] = []
    keys = iter(keys)
    with closing(Sandbox(setting, root)) as sandbox:
        while sandbox.running or (
            waiting := waiting or [*itertools.islice(keys, _TASKS_PER_BATCH)]
        ):
            if not sandbox.running:
                sandbox.start(Batch(solver, waiting, work), _SLICE_S)
                waiting = []
            finished, not_started = sandbox.harvest()
            waiting += not_started
            yield from finished
        print(sandbox.close(), end="", file=sys.stderr)  # Warnings, and the like.
