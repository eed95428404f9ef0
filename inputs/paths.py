"""Paths as people type them."""

import os
from pathlib import Path


def user_path(written: str | os.PathLike[str]) -> Path:
    """With ~ as the home folder. Unlike `Path.expanduser`, it leaves an unknown `~name` alone."""
    return Path(os.path.expanduser(written))  # noqa: PTH111


def without_steps_up(path: Path) -> Path:
    """The file that the system opens, under a name without `..`. Links after the last one stay."""
    if ".." not in path.parts:
        return path
    after = len(path.parts) - path.parts[::-1].index("..")
    return Path(*path.parts[:after]).resolve().joinpath(*path.parts[after:])
