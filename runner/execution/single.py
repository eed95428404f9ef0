"""One instance solved without Ray or a store."""

import sys
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from ...inputs.errors import InputError
from ...solvers.core.instance import BaseInstance
from ...solvers.core.result import Result
from ...solvers.problems import find_problem
from ..files.file_root import FileRoot
from ..spec.job import InstanceKey, Point, Setting
from ..spec.model import Spec
from ..spec.solvers import job_solvers
from ..worker.sandbox import Sandbox
from ..worker.tasks import Batch


def solve_one(
    instance: BaseInstance,
    solver: str,
    options: Mapping[str, Any],
    drop: int,
    sample: int,
    **limits: Any,
) -> Result:
    """Solve in a sandbox, as a job would. `limits` are keys of a spec, such as `gap`."""
    spec = Spec.parse({"solvers": [{"name": solver, "options": dict(options)}], **limits})
    try:
        [ready] = job_solvers(spec, find_problem(instance.problem), Path.cwd())
    except InputError as error:
        raise InputError(error.cause, error.place[2:]) from None
    if spec.certify and not ready.certify:
        raise InputError(f"{ready.name} gives no certificate; use the solver exact")
    setting = Setting("solve", instance.problem, spec.seed, Path.cwd(), memory_mb=spec.memory_mb)
    point = Point("solve", instance=instance)
    with closing(Sandbox(setting, FileRoot())) as sandbox:
        sandbox.start(Batch(ready, [InstanceKey(0, point, drop, sample)]), slice_s=0.0)
        [(_, outcome)] = sandbox.harvest().finished
        print(sandbox.close(), end="", file=sys.stderr)  # Warnings, and the like.
    return outcome.result
