"""wavebound's own code, for nodes that have only its dependencies."""

import shutil
from pathlib import Path

from ... import channel, jobs, runner, solvers


def copy_package(folder: Path) -> Path:
    """Gather the package in `folder`, however it is installed. Returns its top folder."""
    top = folder / "wavebound"
    for layer in (channel, solvers, runner, jobs):
        source = Path(str(layer.__file__)).parent
        shutil.copytree(source, top / source.name, ignore=shutil.ignore_patterns("__pycache__"))
    # As a regular package it hides any other release that a node has installed.
    (top / "__init__.py").touch()
    return top
