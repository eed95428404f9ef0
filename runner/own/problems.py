"""A user's problem: found and named as a solver is, and known by its outline until it must run."""

import functools
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from ...inputs.errors import InputError, in_file
from ...inputs.paths import user_path
from ...solvers.core.instance import BaseInstance
from ...solvers.core.problem import Problem
from ...solvers.core.violation import Violation
from ...solvers.own.instance import OwnInstance, is_own, short_name
from ...solvers.own.outline import Outline, Parts, outline_of, parts_of
from ...solvers.own.problem import OwnProblem, own_problem
from ..files import instances
from ..files.file_root import FileRoot
from .code import OwnCode, from_callable, from_module, written_name
from .loading import load_function, surroundings
from .sources import require_function
from .trial import Trial, explained


@dataclass(frozen=True)
class ProblemCode:
    """All that another process needs of a user's problem."""

    name: str
    code: OwnCode
    outline: Outline

    def problem(self, root: FileRoot) -> OwnProblem:
        return own_problem(self.name, self.outline, lambda: _load_parts(self.code, root))

    def reference_from(self, folder: Path) -> str:
        """What a file in this folder calls it."""
        return reference_from(folder, self.name, self.code.file)


def is_own_problem(written: Any) -> bool:
    return written is not None and (not isinstance(written, str) or is_own(written))


def find_own_problem(written: Any, folder: Path, trial: Trial) -> ProblemCode:
    """For `file.py`, `file.py:name` or `package.module:name`, or for an object with the parts."""
    name, code = _find_code(written, folder)
    trial.in_process |= code.unpicklable is not None
    with in_file(name):
        return ProblemCode(name, code, trial.call(_outline, code))


def problem_of_file(path: Path, instance: OwnInstance) -> tuple[Path, ProblemCode]:
    """The problem that an instance's file names, and the folder in which its code runs."""
    with in_file(f"{path}: problem"):
        written, folder = _located(instance.problem, [path.absolute().parent, Path.cwd()])
        with closing(Trial(folder)) as trial:
            return folder, find_own_problem(written, folder, trial)


def read_instance(path: str | Path) -> BaseInstance:
    """The validated instance in a file. An `InputError` names the file and the field.

    The code of a problem of your own is loaded only once the instance is solved or checked.
    """
    instance = instances.read_instance(path)
    if not isinstance(instance, OwnInstance):
        return instance
    folders = [user_path(path).absolute().parent, Path.cwd()]

    @functools.cache
    def find() -> Problem:
        parts = parts_here(instance.problem, folders)
        with in_file(instance.problem):
            return own_problem(short_name(instance.problem), outline_of(parts), lambda: parts)

    return OwnInstance(instance.problem, instance.to_arrays(), find)


def parts_here(name: str, folders: Iterable[Path]) -> Parts:
    """Of the problem in the first of these folders that has it, for use in this process."""
    written, folder = _located(name, folders)
    return guarded_parts(_find_code(written, folder)[1], FileRoot(), folder)


def guarded_parts(code: OwnCode, root: FileRoot, folder: Path) -> Parts:
    """With functions that run in their folder, and whose faults are `InputError`s."""

    def guarded(function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            with surroundings(root / folder, [root / each for each in code.sources.roots]):
                return function(*arguments)
        except Violation:
            raise
        except (Exception, SystemExit) as error:
            raise explained(error) from None

    return {
        name: functools.wraps(part)(functools.partial(guarded, part)) if callable(part) else part
        for name, part in guarded(_load_parts, code, root).items()
    }


def reference_from(folder: Path, name: str, file: Path | None) -> str:
    if file is None or not file.is_file():
        return name
    return os.path.relpath(file, folder.resolve()) + name.removeprefix(file.name)


def reference_among(name: str, folders: Iterable[Path], base: Path) -> str:
    """What a spec in `base` calls the problem that lies in one of these folders."""
    written, folder = _located(name, folders)
    return os.path.normpath(Path(os.path.relpath(folder, base), written))


def _located(name: str, folders: Iterable[Path]) -> tuple[str, Path]:
    """A name without folders, and the folder that has its file."""
    file, folders = name.partition(".py:")[0].removesuffix(".py") + ".py", list(folders)
    if not name.startswith(file):
        return name, folders[-1]
    for path in (
        folder / each for each in (user_path(file), Path(file).name) for folder in folders
    ):
        if path.is_file():
            return short_name(name), path.parent.resolve()
    places = " or ".join(dict.fromkeys(map(str, folders)))
    raise InputError(f"{file} is not in {places}; run the command in its folder")


def _find_code(written: Any, folder: Path) -> tuple[str, OwnCode]:
    if isinstance(written, ModuleType) and written.__name__ != "__main__" and written.__file__:
        written = f"{written.__name__}:" if written.__package__ else written.__file__
    if not isinstance(written, str):
        parts = parts_of(written)
        name = parts.get("check") if isinstance(written, Mapping) else written
        name = written_name(name if callable(name) else type(name))
        return f"python:{name}", from_callable(dict, parts, folder)
    where, _, part = (written, "", "") if written.endswith(".py") else written.rpartition(":")
    code = from_module(where, part, {}, folder)
    if code.file and not part:  # A file that is no problem's is not run at all.
        require_function(code.file, "check")
    return code.file.name + f":{part}" * bool(part) if code.file else written, code


def _load_parts(code: OwnCode, root: FileRoot) -> Parts:
    found = load_function(code, root)
    return parts_of(found if code.module else found())


def _outline(code: OwnCode) -> Outline:
    return outline_of(_load_parts(code, FileRoot()))
