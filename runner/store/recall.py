"""Keeps what instances are made from, and makes any row's instance again."""

import functools
import json
import logging
import tempfile
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...channel.streams import Streams
from ...inputs.data_file import DataFile, Folder
from ...inputs.errors import InputError
from ...solvers.core.instance import BaseInstance
from ...solvers.problems import find_problem
from ...solvers.solving import as_instance
from ..files.file_root import FileRoot
from ..files.instances import read_instance
from ..own.sources import is_installed
from ..spec.job import ID_LENGTH, Job, Point
from .kept import KeptInstances
from .store import Store

_UPLOAD_THREADS = 8
_CACHED_POINTS = 64
_log = logging.getLogger(__name__)


def keep_sources(store: Store, job: Job, root: FileRoot) -> None:
    """Copy the job's measurements, instance files, problem and draws into the store, each once."""
    kept = store.file_keys()
    sources: dict[str, DataFile | Path] = {file.sha256: file for file in job.data_files}
    sources |= {
        point.digest: root / point.path
        for point in job.points
        if point.path and point.digest and not point.is_kept
    }
    # For the reader of a paper: wavebound itself runs no code from a store.
    for _, code in job.instance_code():
        sources |= {
            sha: root / path for path, sha in code.sources.digests.items() if not is_installed(path)
        }

    def keep(key: str) -> None:
        source = sources[key]
        store.add_file(key, DataFile.read(source) if isinstance(source, Path) else source)

    with ThreadPoolExecutor(_UPLOAD_THREADS) as pool:
        list(pool.map(keep, sources.keys() - kept))


class Recall:
    """Where rows' instances came from, with no need of the user's files or code."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._point = functools.lru_cache(_CACHED_POINTS)(self._made_point)

    def point(self, row: Mapping[str, Any]) -> Point:
        scenario, digest = row["scenario"], row["instance_digest"]
        if isinstance(scenario, str) and len(row["instance_id"].partition("-")[0]) <= ID_LENGTH:
            return self._point(row["problem"], scenario, None)
        if digest in self._kept.places:
            fields = self._kept.fields(digest) | {"problem": row["problem"]}
            return Point("stored", instance=as_instance(fields))
        if isinstance(scenario, str):
            raise InputError(
                f"{self._store.name} lacks the instance {row['instance_id']}; run its job again"
            )
        return self._point(row["problem"], None, digest)

    def instance(self, row: Mapping[str, Any]) -> BaseInstance:
        """The one that a row was computed on."""
        return instance_at(self.point(row), row)

    @functools.cached_property
    def _kept(self) -> KeptInstances:
        return KeptInstances(self._store)

    def _made_point(self, problem: str, scenario: str | None, digest: str | None) -> Point:
        if scenario is not None:
            files = _StoredFiles(Path(), store=self._store)
            return Point(
                "stored", scenario=find_problem(problem).scenario.parse(json.loads(scenario), files)
            )
        name, content = self._store.file(str(digest))
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, name).write_bytes(content)
            return Point("stored", instance=read_instance(Path(folder, name)))


def instance_at(point: Point, row: Mapping[str, Any]) -> BaseInstance:
    if point.scenario is None:
        assert point.instance is not None
        return point.instance
    instance = point.scenario.draw(Streams(int(row["seed"]), int(row["drop"]), int(row["sample"])))
    if isinstance(row["instance_digest"], str) and instance.digest() != row["instance_digest"]:
        _log.warning(
            f"instance {row['instance_id']} is not bit for bit the one that was solved: another "
            "processor rounds differently, or another release draws differently"
        )
    return instance


def fields_at(point: Point, row: Mapping[str, Any]) -> dict[str, Any]:
    """For another process, which need not validate them again."""
    return instance_at(point, row).to_arrays()


@dataclass
class _StoredFiles(Folder):
    """A stored scenario names its files by their hashes."""

    store: Store = field(kw_only=True)

    def read(self, written: str) -> DataFile:
        sha256 = written.removeprefix("sha256:")
        return DataFile(*self.store.file(sha256), sha256)
