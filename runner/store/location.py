"""A folder or an S3 prefix, in which files appear whole or not at all."""

import os
import re
from abc import ABC, abstractmethod
from contextlib import suppress
from pathlib import Path
from urllib.parse import SplitResult, parse_qsl, urlsplit

from pyarrow import fs

from ...inputs.errors import InputError
from ...inputs.paths import user_path
from ..files.writing import write_whole

_S3_CONNECT_TIMEOUT_S = 3.0
_S3_SILENCE_TIMEOUT_S = 10.0
_S3_ATTEMPTS = 3
_S3_SETTINGS = {"endpoint_override", "region", "scheme"}


class Location(ABC):
    """Files under one root, named by relative paths. Failures raise `OSError`."""

    name: str

    @abstractmethod
    def names(self, folder: str, *, recursive: bool = False) -> list[str]:
        """The sorted files in a folder, relative to it; none if it is missing."""

    @abstractmethod
    def read(self, path: str) -> bytes: ...

    @abstractmethod
    def write(self, path: str, content: bytes) -> None: ...

    @abstractmethod
    def delete(self, path: str) -> None: ...

    def local_path(self, path: str) -> Path | None:
        """Where other libraries can open the file, if they can."""
        return None


def locate(store: str | os.PathLike[str]) -> Location:
    text = os.fspath(store)
    if text.startswith("s3://"):
        return S3Prefix(text)
    if text.startswith("s3:"):
        raise InputError(f"{text} lacks a slash: write s3://bucket/prefix, as text and not a Path")
    if "://" in text:
        raise InputError(f"a store is a folder or s3://bucket/prefix, not {text.split(':')[0]}://")
    return LocalFolder(user_path(text))


class LocalFolder(Location):
    def __init__(self, root: Path) -> None:
        self.name = str(root)
        self._root = root.absolute()

    def names(self, folder: str, *, recursive: bool = False) -> list[str]:
        base = self._root / folder
        if not base.exists():
            return []
        found = base.rglob("*") if recursive else base.iterdir()
        visible = (path for path in found if not path.name.startswith(".") and path.is_file())
        return sorted(path.relative_to(base).as_posix() for path in visible)

    def read(self, path: str) -> bytes:
        return (self._root / path).read_bytes()

    def write(self, path: str, content: bytes) -> None:
        target = self._root / path
        target.parent.mkdir(parents=True, exist_ok=True)
        # The new name must be on disk before compaction deletes what the file replaces.
        write_whole(target, content, durable=True)

    def delete(self, path: str) -> None:
        (self._root / path).unlink(missing_ok=True)

    def local_path(self, path: str) -> Path | None:
        # In a path with a wildcard, even an escaped one, DuckDB takes a backslash for a slash.
        return None if "\\" in str(self._root) else self._root / path


def split_s3_address(uri: str) -> SplitResult:
    if "@" in uri and ":" in uri.removeprefix("s3://").partition("@")[0]:
        raise InputError(
            "keys in an s3:// address would end up in logs; "
            "set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY instead"
        )
    if not re.match(r"s3://[\w.-]+($|[/?])", uri, re.ASCII):
        raise InputError("an s3:// address needs a bucket: s3://bucket/prefix")
    parts = urlsplit(uri, allow_fragments=False)
    if not _S3_SETTINGS.issuperset(dict(parse_qsl(parts.query))):
        raise InputError(
            f"an s3:// address takes only the settings {', '.join(sorted(_S3_SETTINGS))}"
        )
    return parts


class S3Prefix(Location):
    """Keys, endpoint and region come from the usual `AWS_` variables and files."""

    def __init__(self, uri: str) -> None:
        parts = split_s3_address(uri)
        self._root = "/".join([parts.netloc, *filter(None, parts.path.split("/"))])
        self.name = f"s3://{self._root}"
        query, env = dict(parse_qsl(parts.query)), os.environ.get
        endpoint = (
            query.get("endpoint_override") or env("AWS_ENDPOINT_URL_S3") or env("AWS_ENDPOINT_URL")
        )
        region = query.get("region") or env("AWS_REGION") or env("AWS_DEFAULT_REGION")
        if not region:
            try:
                region = "us-east-1" if endpoint else fs.resolve_s3_region(parts.netloc)
            except OSError as error:
                raise InputError(
                    f"{self.name}: {error}; set AWS_REGION or AWS_ENDPOINT_URL"
                ) from None
        self._s3 = fs.S3FileSystem(
            region=region,
            endpoint_override=endpoint,
            scheme=query.get("scheme"),
            connect_timeout=_S3_CONNECT_TIMEOUT_S,
            request_timeout=_S3_SILENCE_TIMEOUT_S,
            retry_strategy=fs.AwsStandardS3RetryStrategy(max_attempts=_S3_ATTEMPTS),
            allow_delayed_open=True,
        )

    def names(self, folder: str, *, recursive: bool = False) -> list[str]:
        base = f"{self._root}/{folder}".rstrip("/")
        selector = fs.FileSelector(base, allow_not_found=True, recursive=recursive)
        files = (info for info in self._s3.get_file_info(selector) if info.is_file)
        return sorted(info.path.removeprefix(f"{base}/") for info in files)

    def read(self, path: str) -> bytes:
        with self._s3.open_input_file(f"{self._root}/{path}") as stream:
            return stream.read()

    def write(self, path: str, content: bytes) -> None:
        # An S3 stream publishes even when it is left by an exception, so it gets one write.
        with self._s3.open_output_stream(f"{self._root}/{path}", compression=None) as stream:
            stream.write(content)

    def delete(self, path: str) -> None:
        with suppress(FileNotFoundError):
            self._s3.delete_file(f"{self._root}/{path}")
