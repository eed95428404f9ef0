"""Where a worker finds the user's files: in their own places, or in a copy that was sent."""

import hashlib
import io
import shutil
import tempfile
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ...inputs.data_file import DataFile
from ...solvers.core.cache import cache_folder


@dataclass(frozen=True)
class FileRoot:
    """`root / path` is where the file that had the absolute `path` for the user is here."""

    folder: Path = Path("/")

    def __truediv__(self, path: Path) -> Path:
        return self.folder / path.relative_to(path.anchor)

    def pack(self, paths: Iterable[Path]) -> bytes:
        """These files as an archive that depends on their paths and contents alone."""
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            for path in sorted(set(paths)):
                entry = zipfile.ZipInfo(path.relative_to(path.anchor).as_posix())
                archive.writestr(entry, DataFile.read(self / path).content, zipfile.ZIP_DEFLATED)
        return stream.getvalue()

    @classmethod
    def unpack(cls, packed: bytes) -> "FileRoot":
        """Unpack once on each machine, however many workers ask at the same time."""
        folder = cache_folder() / f"files-{hashlib.sha256(packed).hexdigest()[:24]}"
        if not folder.exists():
            unfinished = Path(tempfile.mkdtemp(dir=folder.parent))
            zipfile.ZipFile(io.BytesIO(packed)).extractall(unfinished)
            try:
                unfinished.rename(folder)
            except OSError:  # Another worker was first.
                shutil.rmtree(unfinished)
        return cls(folder)
