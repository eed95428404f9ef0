"""Writes what a reader of the store has made."""

from pathlib import Path

from ...channel.inputs.errors import InputError


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make this folder: {error.strerror}") from None


def write_file(path: Path, content: bytes) -> None:
    make_folder(path.parent)
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
