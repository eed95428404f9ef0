"""A reference to a user's function, which can be sent to a worker and is named by its content."""

import hashlib
import sys
import uuid
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import cloudpickle

from ...inputs.data_file import user_path
from ...inputs.errors import InputError, unknown_name
from .fingerprint import Fingerprint
from .sources import Sources, import_roots, is_users, require_function


@dataclass(frozen=True)
class OwnCode:
    """Either a function in a module, or a callable that was handed over in Python."""

    sources: Sources
    function: str
    """Its name in the module, or the fingerprint of a callable."""
    module: str = ""
    file: Path | None = None
    """Set where the user named a file, whose name need not be free or importable."""
    pickled: bytes = b""
    live: Callable[..., Any] | None = None
    """The callable itself, in the process that was given it."""
    unpicklable: str | None = None

    @property
    def digest(self) -> str:
        """Changes with the function and with every module of the user's that it imports."""
        files = sorted((path.name, digest) for path, digest in self.sources.digests.items())
        return hashlib.sha256(f"{self.module}:{self.function}{files}".encode()).hexdigest()

    def __getstate__(self) -> dict[str, Any]:
        return vars(replace(self, live=None))


def from_reference(reference: str, folder: Path) -> OwnCode:
    """The code that `file.py:function` or `package.module:function` names."""
    where, _, function = reference.rpartition(":")
    if not where or not function:
        raise InputError(f"name the function too, as in {reference.rstrip(':')}:schedule")
    sources = Sources()
    if where.endswith(".py"):
        file = (folder / user_path(where)).resolve()
        if not file.is_file():
            beside = [path.name for path in file.parent.glob("*.py")]
            raise InputError(f"{file.parent}: {unknown_name('file', file.name, beside)}")
        require_function(file, function)
        sources.add(file, file.parent)
        return OwnCode(sources, function, file.stem, file)
    file, root = _find_module(where, folder)
    require_function(file, function)
    sources.add(file, root)
    return OwnCode(sources, function, where)


def from_callable(function: Callable[..., Any]) -> OwnCode:
    try:
        pickled, fingerprint = cloudpickle.dumps(function), Fingerprint(function)
    except Exception as error:  # It can still run in this process, under a name of its own.
        return OwnCode(Sources(), uuid.uuid4().hex, live=function, unpicklable=str(error))
    sources = Sources()
    for name in sorted(fingerprint.modules - {"__main__"}):
        path = Path(getattr(sys.modules.get(name), "__file__", None) or "").resolve()
        if path.suffix == ".py" and is_users(name, path):
            sources.add(path, path.parents[name.count(".") + (path.name == "__init__.py")])
    for name in sorted(fingerprint.imports - {""}):
        sources.add_import(name)
    return OwnCode(sources, fingerprint.digest, pickled=pickled, live=function)


def _find_module(name: str, folder: Path) -> tuple[Path, Path]:
    """A module's file and import root: beside the spec, in this folder, or else installed."""
    top, *_ = parts = name.split(".")
    roots = [folder.resolve(), Path.cwd(), *import_roots(top)]
    for root in roots:
        base = root.joinpath(*parts)
        for file in (base / "__init__.py", base.parent / f"{parts[-1]}.py"):
            if file.is_file():
                return file, root
    raise InputError(f"no module {name!r} is installed or lies in {folder.resolve()}")
