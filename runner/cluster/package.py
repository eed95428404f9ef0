"""wavebound's own code, for nodes that have only its dependencies."""

import shutil
from importlib.resources import files
from pathlib import Path

_PACKAGES = ("inputs", "channel", "solvers", "runner", "jobs")


def copy_package(folder: Path) -> Path:
    """Gather the package in `folder`, however it is installed. Returns its top folder."""
    top = folder / "wavebound"
    for name in _PACKAGES:
        source = str(files(f"wavebound.{name}"))
        shutil.copytree(source, top / name, ignore=shutil.ignore_patterns("__pycache__"))
    # As a regular package it hides any other release that a node has installed.
    (top / "__init__.py").touch()
    return top
