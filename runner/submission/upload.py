"""What is uploaded for a job that goes through the Jobs API."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from ...inputs.errors import InputError
from ..cluster.errors import ClusterError
from ..cluster.package import copy_package
from ..store.location import split_s3_address
from .frozen import Submission, freeze

_MAX_UPLOAD_BYTES = 95 << 20
"""The Jobs API takes 100 MiB, and wavebound's own code needs a little of that."""


@contextmanager
def staged(submission: Submission) -> Iterator[Path]:
    """A folder made for the upload, since Ray leaves out of a user's own what git ignores."""
    require_lasting(submission.out)
    contents = freeze(submission)
    if (size := sum(map(len, contents.values()))) > _MAX_UPLOAD_BYTES:
        sizes = {path.name: path.stat().st_size for path in submission.job.travelling_files()}
        sizes |= {file.name: len(file.content) for file in submission.job.data_files}
        raise ClusterError(
            f"the upload is too big: {size >> 20} MiB, where the Jobs API takes 100 MiB; the "
            f"largest file is {max(sizes, key=sizes.__getitem__, default='the spec')}. Send less, "
            "or copy the job to the head and use wavebound run --address auto there"
        )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        copy_package(folder)
        for file, content in contents.items():
            (folder / file).write_bytes(content)
        yield folder


def require_lasting(out: str) -> None:
    """Refuse a store in a place that Ray deletes: the job's own folder, or its session's."""
    if out.startswith("s3://"):
        split_s3_address(out)
        return
    path = PurePosixPath(out)
    if not path.is_absolute():
        raise InputError(
            f"--out {out} is relative, so it would lie in the job's temporary folder and vanish; "
            "give an absolute path on the head, or s3://bucket/prefix"
        )
    in_session = any(part.startswith(("session_2", "session_latest")) for part in path.parts)
    if path.is_relative_to("/tmp/ray") or path.is_relative_to("/dev/shm") or in_session:
        raise InputError(
            f"--out {out} is temporary space, and would vanish; "
            "give a lasting path on the head, or s3://bucket/prefix"
        )
