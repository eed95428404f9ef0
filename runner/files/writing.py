"""Files that appear whole or not at all."""

import os
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ...inputs.errors import InputError
from ...inputs.paths import user_path

FileNames = str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None


def write_whole(path: Path, content: bytes, *, durable: bool = False) -> None:
    with whole_file(path, durable=durable) as unfinished:
        unfinished.write_bytes(content)


@contextmanager
def whole_file(path: Path, *, durable: bool = False) -> Iterator[Path]:
    """Another name to write under, renamed at the end. A `durable` file outlasts a power loss."""
    # pandas and DuckDB both skip a name of this form.
    unfinished = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        yield unfinished
        if durable:
            _sync(unfinished)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
    if durable:
        with suppress(OSError):  # Some network file systems cannot sync a folder.
            _sync(path.parent)


def write_file(path: Path, content: bytes) -> None:
    """Write what a user asked for, in a folder that need not exist, and through a link."""
    make_folder(path.parent)
    with blamed_on(path):
        write_whole(path.resolve(), content)


def kinds_of(files: FileNames, kinds: Sequence[str], what: str) -> dict[Path, str]:
    """Each file with its suffix, which must be one of `kinds`."""
    names = [files] if isinstance(files, str | os.PathLike) else files or ()
    found = {path: path.suffix.lower().removeprefix(".") for path in map(user_path, names)}
    for path, kind in found.items():
        if kind not in kinds:
            raise InputError(f"{path}: a {what} is a file of type .{', .'.join(kinds)}")
    return found


def make_folder(folder: Path) -> None:
    with blamed_on(f"{folder}: cannot make this folder"):
        folder.mkdir(parents=True, exist_ok=True)


@contextmanager
def blamed_on(place: object) -> Iterator[None]:
    """Turn a failure of the file system into an `InputError` that names `place`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{place}: {error.strerror}") from None


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
