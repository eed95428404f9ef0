"""The data files that a user's solver names. What it reads is part of its identity."""

import glob
import hashlib
import os
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ...inputs.paths import user_path, without_steps_up
from ..files.file_root import FileRoot
from .mentions import Mention, Use

_DEVICES = ("/dev", "/proc", "/sys")
_LONGEST_PATH = 1024
_MOST_FOLDER_LEVELS = 4

_digests: dict[tuple[int, ...], str] = {}


@dataclass(frozen=True)
class Data:
    digests: dict[Path, str] = field(default_factory=dict)
    """Of the files that the code may read."""
    inputs: frozenset[Path] = frozenset()
    """Those of them that it surely reads and never writes, so that they must stay as they are."""
    travelling: frozenset[Path] = frozenset()
    """All that it names by a relative path, logs too."""

    def identity(self, folder: Path) -> list[tuple[str, str]]:
        """Names and contents, the same wherever `folder` is moved."""
        return sorted(
            (os.path.relpath(path, folder) if path in self.travelling else str(path), digest)
            for path, digest in self.digests.items()
        )

    def changed(self, root: FileRoot) -> Path | None:
        """An input that is no longer what the task is named after."""
        for path in self.inputs & self.travelling:
            if file_digest(root / path) != self.digests[path]:
                return path
        return None


def find_data(mentions: Iterable[Mention], folders: Iterable[Path], code: Collection[Path]) -> Data:
    """The files that are mentioned, from any of `folders` or from a folder that is mentioned."""
    mentions = {each for each in mentions if _may_be_path(each)}
    bases = _with_mentioned_folders(set(folders), mentions)
    uses: dict[Path, Use] = defaultdict(lambda: Use.NONE)
    travelling = set()
    for mention in mentions:
        for path, is_relative in _files(mention, bases):
            if path.resolve() not in code:
                uses[path] |= mention.use
                travelling |= {path} if is_relative else set()
    digests = {
        path: file_digest(path) for path, use in uses.items() if use & (Use.READ | Use.OTHER)
    }
    inputs = (path for path in digests if Use.READ in uses[path] and Use.WRITE not in uses[path])
    return Data(digests, frozenset(inputs), frozenset(travelling))


def file_digest(path: Path) -> str:
    """Of any size of file, and read again only when it has changed. Empty if it is unreadable."""
    try:
        status = path.stat()
        key = (status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        if key not in _digests:
            with path.open("rb") as stream:
                _digests[key] = hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return ""
    return _digests[key]


def _may_be_path(mention: Mention) -> bool:
    text = mention.text
    if len(text) > _LONGEST_PATH or not text.isprintable() or text.startswith(_DEVICES):
        return False
    if mention.is_pattern:  # Without a letter of its own it would match every file.
        return Use.READ in mention.use and any(map(str.isalnum, text))
    return text.strip("./~") != ""


def _with_mentioned_folders(folders: set[Path], mentions: Collection[Mention]) -> dict[Path, bool]:
    """For HERE / "models" / "best.npz". Each with whether it is reached by relative steps."""
    bases = dict.fromkeys(folders, True)
    steps = {user_path(each.text) for each in mentions if each.use and not each.is_pattern}
    for _ in range(_MOST_FOLDER_LEVELS):
        bases = {
            without_steps_up(base / step): is_relative and not step.is_absolute()
            for base, is_relative in bases.items()
            for step in steps
            if os.path.isdir(base / step)  # noqa: PTH112 - It does not raise for an odd name.
        } | bases
    return bases


def _files(mention: Mention, bases: dict[Path, bool]) -> Iterator[tuple[Path, bool]]:
    written = str(user_path(mention.text))
    # In f"{HERE}/weights.npz" the text is the end of a path.
    for name in {written, written.removeprefix("*/").lstrip("/")}:
        for base, is_relative in bases.items():
            found = glob.glob(name, root_dir=base) if mention.is_pattern else [name]  # noqa: PTH207
            for path in (base / each for each in found):
                if os.path.isfile(path):  # noqa: PTH113
                    yield without_steps_up(path), is_relative and not name.startswith("/")
