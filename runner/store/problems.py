"""The problem of a stored row, also where it is a user's.

A store says where their file was. Its own copy is for reading only, since a store may come from
anyone, and no code is loaded before a picture or a check needs it.
"""

import functools
import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...inputs.errors import InputError
from ...solvers.core.problem import Problem
from ...solvers.core.result import Sense
from ...solvers.own.instance import is_own, short_name
from ...solvers.own.outline import Outline, Parts
from ...solvers.own.problem import own_problem
from ...solvers.problems import find_problem
from ..files.file_root import FileRoot
from ..own.data import file_digest
from ..own.problems import guarded_parts, parts_here, reference_from
from ..spec.job import REVISION_LENGTH, Job
from .records import Record
from .store import Store

_run_here: dict[str, tuple[Job, FileRoot]] = {}
"""By revision, the jobs of this process whose problems are in no file of this machine."""
_log = logging.getLogger(__name__)


def problem_record(job: Job, root: FileRoot) -> dict[str, Any] | None:
    """What a run's record says of a user's problem."""
    if (own := job.setting.own) is None:
        return None
    revision, file = job.points[0].id[:REVISION_LENGTH], own.code.file
    if own.code.live or root != FileRoot():
        _run_here[revision] = job, root
    return {
        "revision": revision,
        "folder": str(file.parent if file else job.setting.folder),
        "sha256": file and own.code.sources.digests[file],
        **own.outline.to_json(),
    }


@dataclass(frozen=True)
class StoredProblem:
    """It can be sent to another process."""

    name: str
    outline: Outline | None = None
    """None for a built-in problem."""
    revision: str = ""
    folder: Path | None = None
    sha256: str | None = None

    @functools.cached_property
    def problem(self) -> Problem:
        if self.outline is None:
            return find_problem(self.name)
        return own_problem(self.name, self.outline, self._load)

    def reference_from(self, folder: Path) -> str:
        """What a file in this folder calls it."""
        return reference_from(folder, self.name, self._file) if self.outline else self.name

    @property
    def _file(self) -> Path | None:
        name = self.name.partition(".py:")[0].removesuffix(".py") + ".py"
        files = [folder / name for folder in (self.folder, Path.cwd()) if folder]
        unchanged = [file for file in files if self.sha256 and file_digest(file) == self.sha256]
        return next((file for file in (*unchanged, *files) if file.is_file()), None)

    def _load(self) -> Parts:
        if self.revision in _run_here:
            job, root = _run_here[self.revision]
            assert job.setting.own is not None
            return guarded_parts(job.setting.own.code, root, job.setting.folder)
        if self.name.startswith("python:"):
            raise InputError(f"{self.name} is in no file; this needs the process that ran its job")
        if self.sha256 is None:  # It is in a module, or its record is lost.
            return parts_here(self.name, [Path.cwd()])
        if (file := self._file) is None:
            raise InputError(
                f"this needs {self.name}, which is not in the current folder. The store has a copy "
                f"under files/{self.sha256}; if you trust that, put it here"
            )
        if file_digest(file) != self.sha256:
            _log.warning(f"{file} has been edited since these rows were computed")
        return parts_here(self.name, [file.parent])

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "problem"}


def stored_problem(
    store: Store, records: Iterable[Record], row: Mapping[str, Any]
) -> StoredProblem:
    if not is_own(name := row["problem"]):
        return StoredProblem(name)
    name, revision = short_name(name), row["instance_id"][:REVISION_LENGTH]
    known = [
        own
        for record in records
        if (own := record.get("own_problem")) and own["revision"] == revision
    ]
    if not known:
        return StoredProblem(name, Outline(Sense(row["sense"])), revision)
    folder, inside = Path(known[-1]["folder"]), store.location.local_path("")
    is_elsewhere = folder == folder.resolve() and not (
        inside and folder.is_relative_to(inside.resolve())
    )
    outline = Outline.from_json(known[-1])
    return StoredProblem(
        name, outline, revision, folder if is_elsewhere else None, known[-1]["sha256"]
    )
