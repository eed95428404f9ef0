"""The files that make up a user's solver, found by reading its source and never by running it."""

import ast
import importlib.util
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import filterfalse
from pathlib import Path

from ...inputs.data_file import DataFile
from ...inputs.errors import InputError, unknown_name

_LIBRARY_FOLDERS = {Path(sysconfig.get_path(name)).resolve() for name in ("stdlib", "purelib")}


@dataclass
class Sources:
    """Modules under some import roots, with all that they import from there."""

    roots: list[Path] = field(default_factory=list)
    digests: dict[Path, str] = field(default_factory=dict)

    def own_modules(self) -> Iterator[ast.Module]:
        """Those that are no library's, and that parse."""
        for path in filterfalse(is_installed, self.digests):
            with suppress(SyntaxError, ValueError):
                yield ast.parse(DataFile.read(path).content)

    def add(self, module: Path, root: Path) -> None:
        if root not in self.roots and not is_installed(root):
            self.roots.append(root)
        # Of an installed package only its own modules count, not the libraries beside it.
        scope = root / module.relative_to(root).parts[0] if is_installed(root) else root
        waiting = [module]
        while waiting:
            path = waiting.pop()
            if path in self.digests or not path.is_relative_to(scope):
                continue
            file = DataFile.read(path)
            self.digests[path] = file.sha256
            # A broken module fails when it is imported, if it ever is, with a proper traceback.
            with suppress(SyntaxError, ValueError):
                for node in ast.walk(ast.parse(file.content)):
                    waiting += _imported(node, path, root)
                    for name in _absolute_imports(node):
                        top = root / name.partition(".")[0]
                        if not top.is_dir() and not top.with_suffix(".py").is_file():
                            self.add_import(name)
            waiting += _modules_along(root, path.relative_to(root).parts[:-1])

    def add_import(self, name: str) -> None:
        """Add what importing `name` here would run, if it is the user's own code."""
        for root in import_roots(name.partition(".")[0]):
            if is_users(name, root):
                for path in _modules_along(root, tuple(name.split("."))):
                    self.add(path, root)


def import_roots(top: str) -> list[Path]:
    """The folders from which this process would import a top-level name. Nothing is imported."""
    with suppress(ImportError, ValueError):
        spec = importlib.util.find_spec(top)
        if spec and (spec.has_location or spec.submodule_search_locations):
            places = spec.submodule_search_locations or [spec.origin or ""]
            return [Path(place).resolve().parent for place in places]
    return []


def is_users(module: str, path: Path) -> bool:
    return module.partition(".")[0] != "wavebound" and not is_installed(path)


def is_installed(path: Path) -> bool:
    """Whether `path` belongs to Python or to a library, which every worker has for itself."""
    in_library = any(path.is_relative_to(folder) for folder in _LIBRARY_FOLDERS)
    return in_library or not {"site-packages", "dist-packages"}.isdisjoint(path.parts)


def require_function(module: Path, function: str) -> None:
    """Refuse a module that does not parse, or that cannot have `function`."""
    try:
        tree = ast.parse(DataFile.read(module).content)
    except SyntaxError as error:
        raise InputError(f"{module}, line {error.lineno}: {error.msg}") from None
    names: list[str] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.alias):
            names.append(node.asname or node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.append(node.id)
    if function and {function.partition(".")[0], "*", "__getattr__"}.isdisjoint(names):
        functions = [node.name for node in tree.body if isinstance(node, ast.FunctionDef)]
        raise InputError(f"{module.name}: {unknown_name('function', function, functions)}")


def _absolute_imports(node: ast.AST) -> list[str]:
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom) and not node.level:
        return [f"{node.module}.{alias.name}" for alias in node.names]
    return []


def _imported(node: ast.AST, module: Path, root: Path) -> Iterator[Path]:
    for name in _absolute_imports(node):
        yield from _modules_along(root, tuple(name.split(".")))
    if isinstance(node, ast.ImportFrom) and 0 < node.level <= len(module.parents):
        package = tuple(node.module.split(".")) if node.module else ()
        for alias in node.names:
            yield from _modules_along(module.parents[node.level - 1], (*package, alias.name))


def _modules_along(base: Path, names: tuple[str, ...]) -> Iterator[Path]:
    """The files that importing a dotted name runs."""
    for name in names:
        base = base / name
        yield from filter(Path.is_file, (base / "__init__.py", base.with_name(f"{name}.py")))
