"""Imports a user's code in the process that runs it."""

import functools
import hashlib
import importlib
import importlib.util
import os
import pickle
import sys
from collections.abc import Iterator, Sequence
from contextlib import chdir, contextmanager, redirect_stdout
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from ...inputs.data_file import DataFile
from ...inputs.errors import InputError
from ...solvers.core.cache import cache_folder
from ..files.file_root import FileRoot
from ..runtime.environment import environment
from .code import OwnCode
from .sources import is_installed

_LOADING = "WAVEBOUND_LOADING_SOLVER"

_loaded_files: set[str] = set()
"""Of all solvers that this process has loaded."""


def require_not_loading() -> None:
    """A user's file that starts a run when it is imported would do so again in each worker."""
    if _LOADING in os.environ:
        raise InputError("your file starts a run; put that under if __name__ == '__main__'")


@contextmanager
def surroundings(folder: Path, roots: Sequence[Path] = ()) -> Iterator[None]:
    """What code would have in a sandbox: its folder, its search path, and no say in results."""
    search_path = sys.path.copy()
    sys.path[:0] = map(str, roots)
    try:
        with chdir(folder), redirect_stdout(sys.stderr):
            yield
    finally:
        sys.path[:] = search_path


def load_function(code: OwnCode, root: FileRoot) -> Any:
    """The function, or the module, as its files are now. They must be as the job found them."""
    function = code.live or _load(code, root)
    if "numba" in sys.modules:  # That module stops the clock for users' kernels too.
        from ...solvers.engines import kernel  # noqa: F401
    return function


def _load(code: OwnCode, root: FileRoot) -> Any:
    own = {root / p: digest for p, digest in code.sources.digests.items() if not is_installed(p)}
    for path, digest in own.items():
        if DataFile.read(path).sha256 != digest:
            raise RuntimeError(f"{path.name} was edited while the job ran; run the job again")
    _loaded_files.update(map(str, own))
    _forget_modules()
    if _FromSource not in sys.meta_path:
        sys.meta_path.insert(sys.meta_path.index(PathFinder), _FromSource)
    sys.path[:0] = [str(root / folder) for folder in code.sources.roots]

    with _own_numba_cache(code), environment({_LOADING: "1"}):
        if code.pickled:
            return pickle.loads(code.pickled)
        found: Any = (
            _run_file(root / code.file) if code.file else importlib.import_module(code.module)
        )
        return functools.reduce(getattr, filter(None, code.function.split(".")), found)


class _SourceLoader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)


class _FromSource(PathFinder):
    """Imports solvers' modules without their .pyc files, which miss an edit within the second."""

    @classmethod
    def find_spec(
        cls, fullname: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = super().find_spec(fullname, path, target)
        if spec and spec.origin in _loaded_files:
            spec.loader = _SourceLoader(fullname, spec.origin)
        return spec


@contextmanager
def _own_numba_cache(code: OwnCode) -> Iterator[None]:
    """Numba's cache misses an edit of another file, and freezes data that a kernel refers to."""
    name = hashlib.sha256(f"{code.digest}{sorted(code.data.digests.values())}".encode()).hexdigest()
    try:
        with environment({"NUMBA_CACHE_DIR": str(cache_folder() / f"own-{name[:24]}")}):
            _update_numba()
            yield
    finally:
        _update_numba()


def _update_numba() -> None:
    if config := sys.modules.get("numba.core.config"):
        config.reload_config()


def _forget_modules() -> None:
    """Drop earlier solvers' modules: they may have been edited, or have the same names."""
    for name, module in list(sys.modules.items()):
        if getattr(module, "__dict__", {}).get("__file__") in _loaded_files:
            del sys.modules[name]
    importlib.invalidate_caches()


def _run_file(path: Path) -> ModuleType:
    # Numba's cache and pickle look a module up by name, so the name is registered, and stable.
    taken = path.stem in sys.modules or path.stem in sys.stdlib_module_names
    name = f"wavebound_own_{path.stem}" if taken else path.stem
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    exec(compile(path.read_bytes(), path, "exec", dont_inherit=True), vars(module))
    return module
