"""A user's file, held by its content so that it can travel to workers without a shared disk."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, ValidationInfo

from .errors import InputError
from .limits import MAX_FILE_BYTES
from .paths import user_path


@dataclass(frozen=True)
class DataFile:
    """The bytes of a file. Two files are equal when their contents are."""

    name: str = field(compare=False)
    content: bytes = field(compare=False, repr=False)
    sha256: str

    @classmethod
    def read(cls, path: Path, max_bytes: int = MAX_FILE_BYTES) -> "DataFile":
        try:
            if (size := path.stat().st_size) > max_bytes:
                raise InputError(f"{path}: {size:,} bytes is past the limit of {max_bytes:,}")
            with path.open("rb") as stream:
                # Pipes and devices report no size, so the read itself is limited too.
                content = stream.read(size or max_bytes)
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
        return cls(path.name, content, hashlib.sha256(content).hexdigest())


@dataclass
class Folder:
    """Where the relative paths of a spec start. It reads each file once, and remembers which."""

    path: Path
    files: dict[str, DataFile] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)
    """How the files were read, each remark once."""
    warnings: dict[str, None] = field(default_factory=dict)
    """What is doubtful in them."""

    def read(self, written: str) -> DataFile:
        if written not in self.files:
            self.files[written] = DataFile.read(self.path / user_path(written))
        return self.files[written]


def read_named_file(value: Any, info: ValidationInfo) -> DataFile:
    if isinstance(value, DataFile):
        return value
    if not isinstance(value, str | Path):
        raise InputError(f"needs the path of a file, not {value!r}")
    folder = info.context if isinstance(info.context, Folder) else Folder(Path())
    return folder.read(str(value))


NamedFile = Annotated[
    DataFile,
    PlainValidator(read_named_file, json_schema_input_type=str),
    PlainSerializer(lambda file: f"sha256:{file.sha256}", return_type=str),
]
"""A parameter written as a path, relative to the `Folder` given as the validation context."""
