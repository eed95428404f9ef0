"""A job and its files as they were at submission, in a form that any Python can read."""

import io
import pickle
import platform
import zlib
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

from ..cluster.errors import ClusterError
from ..execution.driver import RunOptions
from ..files.file_root import FileRoot
from ..runtime.version import VERSION
from ..spec.job import Job

_JOB_FILE, _FILES_FILE = "submission.pickle", "files.zip"


@dataclass(frozen=True)
class Submission:
    """A job that was resolved on the user's machine, so that its mistakes show there."""

    job: Job
    out: str
    options: RunOptions


def freeze(submission: Submission) -> dict[str, bytes]:
    """The contents of files, by their names."""
    pickled = io.BytesIO()
    _Pickler(pickled, protocol=5).dump(submission)
    return {
        _JOB_FILE: f"{_versions()}\n".encode() + zlib.compress(pickled.getvalue(), 1),
        _FILES_FILE: FileRoot().pack(submission.job.travelling_files()),
    }


def thaw(folder: Path) -> tuple[Submission, FileRoot]:
    theirs, _, packed = (folder / _JOB_FILE).read_bytes().partition(b"\n")
    try:
        submission = pickle.loads(zlib.decompress(packed))
    except Exception as error:
        raise ClusterError(
            f"the job was submitted by {theirs.decode()}, and {_versions()} cannot read it "
            f"({error}); submit it with the cluster's versions of Python and of the packages"
        ) from None
    return submission, FileRoot.unpack((folder / _FILES_FILE).read_bytes())


def _versions() -> str:
    return f"wavebound {VERSION} on Python {platform.python_version()}"


class _Pickler(pickle.Pickler):
    def reducer_override(self, obj: Any) -> Any:
        """Python 3.13 keeps `Path` in a module that other versions lack."""
        return (_path, (str(obj),)) if isinstance(obj, PurePath) else NotImplemented


def _path(text: str) -> Path:
    return Path(text)
