"""The files of this package that a module imports, found without running it."""

import functools
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

_RELATIVE_IMPORT = re.compile(r"^\s*from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@functools.cache
def source_of(module: Path) -> str:
    return module.read_text(encoding="utf-8")


def reached_from(modules: Iterable[Path], read: Callable[[Path], str] = source_of) -> list[Path]:
    """These modules and all that they reach by relative imports, sorted."""
    waiting = list(reached := set(modules))
    while waiting:
        found = set(_imports(module := waiting.pop(), read(module))) - reached
        reached |= found
        waiting += found
    return sorted(reached)


def _imports(module: Path, source: str) -> Iterator[Path]:
    for dots, dotted, names in _RELATIVE_IMPORT.findall(source):
        target = module.parents[len(dots) - 1].joinpath(*dotted.split("."))
        if target.is_dir():
            members = ["__init__", *re.findall(r"\w+", names)]
            candidates = [target / f"{member}.py" for member in members]
        else:
            candidates = [target.with_suffix(".py")]
        yield from filter(Path.is_file, candidates)
