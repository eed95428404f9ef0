"""A reference to a user's function, which can be sent to a worker and is named by its content."""

import ast
import functools
import hashlib
import inspect
import json
import os
import sys
import textwrap
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from types import FunctionType
from typing import Any

import cloudpickle

from ...inputs.errors import InputError, unknown_name
from ...inputs.paths import user_path
from .data import Data, file_digest, find_data
from .fingerprint import Fingerprint
from .mentions import Mentions
from .sources import Sources, import_roots, is_installed, is_users, require_function


@dataclass(frozen=True)
class OwnCode:
    """Either a function in a module, or a callable that was handed over in Python."""

    sources: Sources
    function: str
    """Its name in the module, empty for all of that, or else the fingerprint of a callable."""
    module: str = ""
    file: Path | None = None
    """Set where the user named a file, whose name need not be free or importable."""
    pickled: bytes = b""
    live: Callable[..., Any] | None = None
    """The callable itself, in the process that was given it."""
    unpicklable: str | None = None
    data: Data = field(default_factory=Data)
    place: str | None = None
    """Of `file`, from the spec's folder. Two copies of one file may differ in what lies beside."""

    @property
    def digest(self) -> str:
        """Changes with the function and with every module of the user's that it imports."""
        files = sorted((path.name, digest) for path, digest in self.sources.digests.items())
        return hashlib.sha256(f"{self.module}:{self.function}{files}".encode()).hexdigest()

    def identity(self, folder: Path, declared: Sequence[Path]) -> list[Any]:
        """Changes with the code, the data that it names, and the files that a spec declares."""
        files = {(os.path.relpath(path, folder), file_digest(path)) for path in declared}
        return [self.digest, self.place, sorted({*files, *self.data.identity(folder)})]

    def modules(self) -> list[ast.Module]:
        """What can be read of its source."""
        function = getattr(self.live, "func", None)
        own = [_parsed(function)] if isinstance(function, FunctionType) else []
        return [*self.sources.own_modules(), *own]

    def __getstate__(self) -> dict[str, Any]:
        return vars(replace(self, live=None))


def find_code(
    name: Any, options: Mapping[str, Any], folder: Path, usual: str = "schedule"
) -> OwnCode | None:
    """For a callable, `file.py:function` or `package.module:function`. None for any other name."""
    if callable(name):
        return from_callable(name, options, folder)
    if not isinstance(name, str) or not (":" in name or name.endswith(".py")):
        return None
    where, _, function = name.rpartition(":")
    if not where or not function:
        raise InputError(f"name the function too, as in {name.rstrip(':')}:{usual}")
    return from_module(where, function, options, folder)


def written_name(name: Any) -> str:
    """A function's name as text, also where it is a callable."""
    if callable(name):
        return getattr(getattr(name, "func", name), "__name__", type(name).__name__)
    return str(name)


def as_json(values: Mapping[str, Any]) -> dict[str, Any]:
    """Options or arguments. One that JSON cannot hold stands by its type and content."""

    def described(value: Any) -> str:
        return f"{type(value).__name__}:{Fingerprint(value).digest[:16]}"

    return json.loads(json.dumps(values, default=described))


def from_module(where: str, function: str, options: Mapping[str, Any], folder: Path) -> OwnCode:
    sources = Sources()
    if where.endswith(".py"):
        written = folder / user_path(where)
        file = written.resolve()
        if not file.is_file():
            beside = [path.name for path in file.parent.glob("*.py")]
            raise InputError(f"{file.parent}: {unknown_name('file', file.name, beside)}")
        require_function(file, function)
        sources.add(file, file.parent)
        # A link that leaves the folder moves with it, whereas its target stays behind.
        place = os.path.relpath(file if file.is_relative_to(folder) else written, folder)
        data = _data(sources, folder, options.items(), function)
        return OwnCode(sources, function, file.stem, file, data=data, place=place)
    file, root = _find_module(where, folder)
    require_function(file, function)
    sources.add(file, root)
    return OwnCode(sources, function, where, data=_data(sources, folder, options.items(), function))


def from_callable(solver: Callable[..., Any], options: Mapping[str, Any], folder: Path) -> OwnCode:
    # Options may be functions or objects, whose code must be found and sent as well.
    function = functools.partial(solver, **options)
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
    entry = getattr(function.func, "__name__", "")
    data = _data(sources, folder, function.keywords.items(), entry, fingerprint.functions)
    return OwnCode(sources, fingerprint.digest, pickled=pickled, live=function, data=data)


def with_data_of(code: OwnCode, arguments: Iterable[tuple[str, Any]], folder: Path) -> OwnCode:
    """The code, with the files that these arguments name among its data."""
    more, data = _data(code.sources, folder, arguments, code.function), code.data
    both = Data(
        data.digests | more.digests, data.inputs | more.inputs, data.travelling | more.travelling
    )
    return replace(code, data=both)


def _data(
    sources: Sources,
    folder: Path,
    options: Iterable[tuple[str, Any]],
    entry: str,
    functions: Sequence[FunctionType] = (),
) -> Data:
    """What the modules and the functions name, in their text or through what they are given."""
    mentions = Mentions([*sources.own_modules(), *map(_parsed, functions)], entry)
    variables = [*options]
    for function in functions:
        with suppress(ValueError):  # A cell that is not filled yet.
            outer = inspect.getclosurevars(function)
            variables += [*outer.globals.items(), *outer.nonlocals.items()]
    given = (
        mentions.of_variable(name, str(value))
        for name, value in variables
        if isinstance(value, str | Path)
    )
    folders = {folder, *(path.parent for path in sources.digests if not is_installed(path))}
    return find_data([*mentions, *given], folders, sources.digests)


def _parsed(function: FunctionType) -> ast.Module:
    """Its source, or where that is lost, its texts in a use that is not known."""
    try:
        return ast.parse(textwrap.dedent(inspect.getsource(function)))
    except (OSError, SyntaxError):
        return ast.parse(repr([c for c in function.__code__.co_consts if isinstance(c, str)]))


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
