"""A store's layout.

format.json       the format version
results/          finished Parquet parts, and nothing else
certificates/     Parquet parts too, with the certificates of rows
instances/        Parquet parts too, with the instances of users' draws and of stacked files
runs/ID.json      each run's resolved spec and provenance
files/KEY/NAME    the data files that instances were made from, and users' problems and draws
metrics/          the values of users' metrics
figures/          the figures and tables that specs list
damaged/          parts that were set aside
"""

import functools
import json
import logging
import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pyarrow as pa

from ...inputs.data_file import DataFile
from ...inputs.errors import InputError, in_file
from .location import Location, locate
from .parts import DamagedPart, encode_part, is_own, is_part, require_known_format, verify_part
from .schema import FORMAT_VERSION, SCHEMAS

StoreName = str | os.PathLike[str]

_READER_THREADS = 4
_RUN_NAME = re.compile(r"\d{8}T\d{6}-[0-9a-f]{8}\.json")
_log = logging.getLogger(__name__)


class StoreError(InputError):
    """The store cannot be read or written. What it already holds is unharmed."""


class Store:
    def __init__(self, location: Location) -> None:
        self.location = location
        self.name = location.name

    @classmethod
    def open(cls, name: StoreName) -> "Store":
        """A store that exists."""
        store = cls.find(name)
        if store is None:
            raise StoreError(f"{locate(name).name}: no store is there; give the --out of a run")
        return store

    @classmethod
    def find(cls, name: StoreName) -> "Store | None":
        """The store, or None if there is none yet."""
        store = cls(locate(name))
        with store.access("read"), in_file(store.name):
            try:
                require_known_format(json.loads(store.location.read("format.json"))["format"])
            except InputError:
                raise
            except (FileNotFoundError, ValueError, LookupError, TypeError):
                # Each part states its format too, so a store outlives this file.
                return store if store.part_names() else None
        return store

    @classmethod
    def create(cls, name: StoreName) -> "Store":
        """The store, made if it is missing, and proven to be writable."""
        store, content = cls.find(name) or cls(locate(name)), json.dumps({"format": FORMAT_VERSION})
        with store.access("read"), suppress(FileNotFoundError):
            foreign = store.location.read("format.json").strip() not in (b"", content.encode())
            if foreign and not any(map(is_own, store.part_names())):
                raise StoreError(f"{store.name} has a format.json of its own; give another --out")
        store.write("format.json", content.encode())
        return store

    @contextmanager
    def access(self, verb: str) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cure = (
                "check the bucket, AWS_ENDPOINT_URL and the AWS keys"
                if self.name.startswith("s3://")
                else "check the path, its permissions and the free space"
            )
            reason = error.strerror or error
            raise StoreError(f"cannot {verb} the store {self.name}: {reason}; {cure}") from None

    def write(self, path: str, content: bytes) -> None:
        with self.access("write"):
            self.location.write(path, content)

    def part_names(self, folder: str = "results") -> list[str]:
        with self.access("read"):
            return [name for name in self.location.names(folder) if is_part(name)]

    def add_rows(self, rows: pa.Table, folder: str = "results") -> None:
        name, content = encode_part(rows)
        self.write(f"{folder}/{name}", content)

    def sound_parts(self, folder: str = "results", *, set_aside: bool = False) -> list[Path]:
        """The undamaged parts as local files. Damaged ones are named in a warning.

        With `set_aside` those that wavebound wrote also move out of the folder, where pandas looks.
        """
        fetch = functools.partial(self._fetch, folder, self._downloads.name, set_aside)
        fetched: dict[str, Path | None] = {}
        with self.access("read"), in_file(self.name), ThreadPoolExecutor(_READER_THREADS) as pool:
            while True:
                names = self.part_names(folder)
                new = [name for name in names if name not in fetched]
                try:
                    fetched.update(zip(new, pool.map(fetch, new), strict=True))
                except FileNotFoundError:
                    continue  # A compaction has just replaced the part.
                return [path for name in names if (path := fetched[name])]

    @functools.cached_property
    def _downloads(self) -> tempfile.TemporaryDirectory[str]:
        return tempfile.TemporaryDirectory(prefix="wavebound-parts-")

    def _fetch(self, folder: str, downloads: str, set_aside: bool, name: str) -> Path | None:
        content = self.location.read(f"{folder}/{name}")
        try:
            verify_part(name, content, SCHEMAS[folder])
        except DamagedPart:
            if not is_own(name):
                _log.warning(f"{self.name}: {folder}/{name} is not wavebound's, and is left alone")
                return None
            if set_aside:
                self.write(f"damaged/{name}", content)
                self.location.delete(f"{folder}/{name}")
            fate = "moved to damaged/" if set_aside else "left out"
            _log.warning(
                f"{self.name}: the part {name} is damaged and is {fate}; "
                "a run of its job computes its rows again"
            )
            return None
        path = self.location.local_path(f"{folder}/{name}")
        if path is None:
            path = Path(downloads, name)
            path.write_bytes(content)
        return path

    def add_run(self, run_id: str, record: Mapping[str, Any]) -> None:
        self.write(f"runs/{run_id}.json", json.dumps(record, indent=2).encode())

    def runs(self) -> list[dict[str, Any]]:
        """The record of every run, oldest first."""
        records = []
        with self.access("read"):
            for name in filter(lambda name: name.endswith(".json"), self.location.names("runs")):
                if (record := _run_record(self.location.read(f"runs/{name}"))) is not None:
                    records.append(record)
                elif _RUN_NAME.fullmatch(name):
                    _log.warning(f"{self.name}: the record runs/{name} is damaged and is left out")
        return sorted(records, key=lambda record: record.get("sequence", 0))

    def file_keys(self) -> set[str]:
        with self.access("read"):
            return {path.split("/")[0] for path in self.location.names("files", recursive=True)}

    def add_file(self, key: str, file: DataFile) -> None:
        self.write(f"files/{key}/{file.name.lstrip('.')}", file.content)

    def file(self, key: str) -> tuple[str, bytes]:
        """The name and the content of a kept data file."""
        with self.access("read"):
            for name in self.location.names(f"files/{key}"):
                return name, self.location.read(f"files/{key}/{name}")
        raise StoreError(f"{self.name}: the data file files/{key} is missing")


def _run_record(content: bytes) -> dict[str, Any] | None:
    with suppress(ValueError):
        record = json.loads(content)
        if isinstance(record, dict) and "job" in record:
            return record
    return None
