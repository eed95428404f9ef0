"""Keeps what instances are made from, and makes any row's instance again."""

import functools
import json
import logging
import tempfile
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...channel.streams import Streams
from ...inputs.data_file import DataFile, Folder
from ...solvers.core.instance import BaseInstance
from ...solvers.problems import find_problem
from ..files.file_root import FileRoot
from ..files.instances import read_instance
from ..spec.job import Job, Point
from .store import Store

_UPLOAD_THREADS = 8
_CACHED_POINTS = 64
_log = logging.getLogger(__name__)


def keep_sources(store: Store, job: Job, root: FileRoot) -> None:
    """Copy the job's measurements and instance files into the store, each once."""
    kept = store.file_keys()
    sources: dict[str, DataFile | Path] = {file.sha256: file for file in job.data_files}
    sources |= {
        point.digest: root / point.path for point in job.points if point.path and point.digest
    }

    def keep(key: str) -> None:
        source = sources[key]
        store.add_file(key, DataFile.read(source) if isinstance(source, Path) else source)

    with ThreadPoolExecutor(_UPLOAD_THREADS) as pool:
        list(pool.map(keep, sources.keys() - kept))


def point_of(store: Store, row: Mapping[str, Any]) -> Point:
    """Where a row's instance came from, with no need of the user's files."""
    if isinstance(row["scenario"], str):
        files = _StoredFiles(Path(), store=store)
        scenario = find_problem(row["problem"]).scenario.parse(json.loads(row["scenario"]), files)
        return Point("stored", scenario=scenario)
    name, content = store.file(row["instance_digest"])
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_bytes(content)
        return Point("stored", instance=read_instance(Path(folder, name)))


def instance_of(store: Store, row: Mapping[str, Any]) -> BaseInstance:
    """The instance that a row was computed on."""
    return instance_at(point_of(store, row), row)


def point_finder(store: Store) -> Callable[[Mapping[str, Any]], Point]:
    """As `point_of`, for many rows that share few points."""

    @functools.lru_cache(maxsize=_CACHED_POINTS)
    def point(problem: str, scenario: str | None, digest: str | None) -> Point:
        return point_of(
            store, {"problem": problem, "scenario": scenario, "instance_digest": digest}
        )

    return lambda row: point(
        row["problem"], row["scenario"], None if row["scenario"] else row["instance_digest"]
    )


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


@dataclass
class _StoredFiles(Folder):
    """A stored scenario names its files by their hashes."""

    store: Store = field(kw_only=True)

    def read(self, written: str) -> DataFile:
        sha256 = written.removeprefix("sha256:")
        return DataFile(*self.store.file(sha256), sha256)
